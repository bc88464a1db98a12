/* The discretization with a degree for each leaf. Its hierarchy is a tree of degree 1, on which it numbers
 * its own unknowns, and its vectors are those of the condensed system: they begin with the values at the
 * vertices.
 *
 * So what others read off a vector of nodal values, it gives by the functions below. They tell of the
 * solution as of the last estimate. */
#pragma once

#include "adapt/hp_strategy.h"
#include "fem/nodal_view.h"
#include "hp/function.h"

/* `setting` has all but the methods, for degree 1. No leaf gets less than `degree`. */
strata_status hp_create(discretization **d, discretization setting, int degree, const hp_strategy *strategy);

const hp_function *hp_solution(const discretization *d);

/* It lasts until the next update. */
strata_status hp_view(discretization *d, solver *sv, nodal_view *view, strata_error *error);

/* a(u, u), and the least a(u - c, u - c) over constants c if `least` is not NULL. x is the system's solution.
 */
double hp_energy(const discretization *d, const double *x, double *least);

/* As the method refine, by other indicators. If they are a goal's, `z` and `of_z` are its dual solution in
 * the view and that one's indicators; else NULL. */
strata_status hp_refine_by(discretization *d, marker *m, const leaf_indicator *indicators, const double *z,
                           const double *of_z);
