/* The residual R(v) = l(v) - a(u, v) of a discrete function, leaf by leaf, as moments and a remainder.
 *
 * With P the projection on degree p, and s = P(K grad u), all on the reference triangle:
 *
 *     r = P(f - c u) + div s      j_e = P(g - alpha u) - s.N_e
 *     |R_T(v) - <r v> - sum of <j_e v>_e| <= oscillation |v|_T
 *
 * The moments alone give R(v) for each v of degree p. Along a contact, g - alpha u is what crosses it. */
#pragma once

#include "bound/projection.h"
#include "bound/space.h"

typedef struct {
  double *moments; /* moment_count for each leaf */
  double *oscillation;
} residual;

/* As zeros. */
strata_status residual_init(residual *r, const broken_space *space);
void residual_free(residual *r);

static inline double *moments_of(const broken_space *space, const residual *r, int leaf) {
  return r->moments + (ptrdiff_t)leaf * moment_count(space->degree);
}

/* K and c are at least these, all over a leaf. */
typedef struct {
  tensor k;
  double c;
  double spread; /* the mean of K over that */
} leaf_floor;

/* The first two keep the energy of the error from having a bound. */
enum { NEGATIVE_TERM = 1, UNBOUNDED_DATA = 2, ROUGH_DATA = 4, STEP_IN_K = 8 };

typedef struct {
  leaf_floor *of_leaf;
  double *of_side; /* the least alpha, or a contact's least conductance; NULL if the form has neither */
  unsigned obstacles;
} floors;

void floors_free(floors *least);

/* Adds the residual of u, and finds the floors, which must be all zeros. */
strata_status add_residual(const broken_space *space, const double *u, residual *r, floors *least,
                           strata_error *error);

/* Adds -a(v - W, .) alone. `w` may be NULL. */
strata_status subtract_action(const broken_space *space, const double *v, const broken_function *w,
                              residual *r, strata_error *error);

/* Sets R(W), without point sources. */
strata_status test_residual(const broken_space *space, const double *u, const broken_function *w,
                            double *value, strata_error *error);

/* Writes R of each nodal function. */
void residual_at_nodes(const broken_space *space, const residual *r, double *out);

/* Leaves in `pr` the samples from which add_residual has the coefficients of a leaf, if they vary there. */
strata_status sample_coefficients(const broken_space *space, const double *u, int leaf, projector *pr,
                                  strata_error *error);
