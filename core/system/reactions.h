/* What flows in under each condition of a system; for a solid, the forces.
 *
 * Under a flux rule it is the integral of h. Where a field is fixed or tied it is the residual of the
 * vertices there, which makes the balance close. Edges that share a vertex each take their own integral of
 * n.F against its hat function, and share the rest by their lengths. */
#pragma once

#include "system/discrete.h"

/* Adds to `fluxes`, which has an entry for each condition. `residual` is that of the problem's solution. */
strata_status add_reactions(const discrete_problem *d, const double *residual, double *fluxes,
                            strata_error *error);
