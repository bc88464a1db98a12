/* Conjugate gradients for A x = b, one step at a time. The caller preconditions z before each step.
 *
 * A V-cycle is not symmetric, so each direction is made conjugate to the last explicitly (Notay's flexible
 * CG).
 */
#pragma once

#include "linalg/operator.h"

typedef struct {
  const linear_operator *a;
  const double *b;
  double *x;
  double_list r;     /* b - A x */
  double_list z;     /* r, to be preconditioned */
  double_list d, ad; /* the direction, and A times it */
  double d_ad;       /* 0 if there is no direction yet */
} cg;

/* The operator, b and x must stay in place while steps are taken. */
strata_status cg_begin(cg *it, const linear_operator *a, const double *b, double *x);
void cg_free(cg *it);

/* d = z - (z.Ad / d.Ad) d, and x += alpha d with alpha = d.r / d.Ad; returns alpha. Without acceleration,
 * x += z. */
double cg_step(cg *it, bool accelerated);

/* A step along the vector that is 1 at the free nodes. Their residuals then sum to zero. */
void cg_step_by_constant(cg *it);

/* x.Ax */
double cg_energy(const cg *it);

/* The least (x - c).A(x - c) over constants c, from x.Ax. A must have no negative terms. It ends the
 * iteration. */
double cg_least_energy(cg *it, double energy);
