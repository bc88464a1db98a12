/* Interpolation in place of an equation (Mitchell 1991). A new node's hierarchical coefficient is then the
 * formula's value there minus the interpolant's. */
#pragma once

#include "general/assembly.h"

/* Fixes each node at the value of the formula. */
strata_status interpolate(assembled_problem *problem, double *u, strata_error *error);

/* Sets each leaf's `squared` and `pair_mean` to the largest of: the energy of those coefficients, and the
 * squared misfit at any point that is sampled. A bump between the nodes costs that energy however narrow it
 * is. */
strata_status measure_interpolation(assembled_problem *problem, const double *u, leaf_indicator *found,
                                    strata_error *error);
