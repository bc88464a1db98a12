/* The dual problem of a measure J (the method of dual-weighted residuals).
 *
 * With a(v, z) = J'(v) for all v, the error of the measure is R(z) = a(u - u_h, z - z_h) + R(z_h). On each
 * leaf the first term is at most the product of the two errors, and equilibrated fluxes give the size of
 * both. */
#pragma once

#include "quantity/survey.h"

typedef struct {
  int size;           /* of z */
  double *z;          /* for each node */
  double *indicators; /* of its error in the energy norm, for each leaf */
} dual_solution;

/* As zeros. */
strata_status dual_init(dual_solution *dual, const broken_space *space);
void dual_free(dual_solution *dual);

/* The load is `load`, which it uses up, and a(., W) if `w` has values. Then z is that of the problem in which
 * -W is given. Adds to the reading's shares and its noise. */
strata_status solve_dual(const survey *sv, residual *load, const broken_function *w, dual_solution *dual,
                         reading *out, strata_error *error);
