/* What flows in under each boundary condition.
 *
 * Under a flux condition it is the integral of g - alpha u, and across a contact that of g times the jump.
 * Through a node that is fixed or tied it is that node's row of A u - b, which is more accurate than the
 * gradient there, and makes the balance close. */
#pragma once

#include "fem/coupling.h"

/* A solution that has a higher degree than the leaves' nodes. Its slope is in reference coordinates. */
typedef struct {
  const void *context;
  const basis *(*basis_on)(const void *context, int leaf);
  double (*sample)(const void *context, location where, vec2 *slope);
} finer_solution;

/* Adds to `fluxes`, which has an entry for each condition. `leaves` must include all that have a condition,
 * and `residual` is b - A u. `finer` may be NULL. */
strata_status add_fluxes(const discretization *d, const coupling *ties, const leaf_mesh *leaves,
                         const double *u, const finer_solution *finer, const double *residual, double *fluxes,
                         strata_error *error);
