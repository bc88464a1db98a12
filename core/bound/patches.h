/* Equilibrated fluxes on vertex patches (Braess and Schoeberl; Ern and Vohralik).
 *
 * The hat functions psi split the residual's moments among the fans. Each fan solves A x = P(psi R), with the
 * lambdas shared along its spokes and zero on those that are held. The sum of these x balances all moments.
 */
#pragma once

#include "bound/hybrid.h"

/* Adds up the lambdas of each leaf, rim_unknowns for each. Along each side, `flow` moves that much of the
 * residual from the fan at its start to that at its end; a fan that nothing holds or absorbs must be left
 * with none. */
strata_status solve_patches(const broken_space *space, const hybrid_elements *elements, const residual *r,
                            const double *flow, double *lambdas);

/* From those, writes sqrt(x.Ax) for each leaf. */
void measure_fluxes(const broken_space *space, const hybrid_elements *elements, const residual *r,
                    double *lambdas, double *indicators);
