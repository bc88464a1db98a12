/* What flows in under each boundary condition.
 *
 * Under a flux condition it is the integral of g - alpha u. Through a Dirichlet node it is that node's row of
 * A u - b, which is more accurate than the gradient there, and makes the balance close. */
#pragma once

#include "fem/edge.h"

/* Adds to `fluxes`, which has an entry for each condition. `leaves` must include all that have a tag, and
 * `residual` is b - A u. */
strata_status add_fluxes(const weak_form *form, const basis *tables, const leaf_mesh *leaves, const double *u,
                         const double *residual, double *fluxes, strata_error *error);
