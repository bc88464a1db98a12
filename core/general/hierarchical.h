/* The hierarchical estimate on a flat mesh, by the local problems of fem/local_problem.h. Each leaf is taken
 * to be bisected at its base, whatever the division. */
#pragma once

#include "fem/local_problem.h"
#include "general/assembly.h"

/* Solves the problem of leaf k and what lies across its base. On the boundary h[1] is not set up. */
strata_status solve_leaf_problem(const assembled_problem *problem, const double *u, int k, half h[2],
                                 base_data *data, strata_error *error);

/* Sets each leaf's `squared` and `pair_mean`. */
strata_status measure_hierarchical(const assembled_problem *problem, const double *u, leaf_indicator *found,
                                   strata_error *error);
