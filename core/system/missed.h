/* What the rules of quadrature miss of the data: narrow features on large leaves, jumps and kinks.
 *
 * It is the residual by the rule of finer.h, less that by the leaf's own rule.
 */
#pragma once

#include "hp/reference.h"
#include "system/discrete.h"

/* Whether anything can be missed. */
bool data_vary_anywhere(const weak_form *form);

/* Writes for each field the squared error that this causes on a leaf, at the problem's solution; and what is
 * missed at each of its corners. `stiffness` has each field's. */
strata_status weigh_missed(const discrete_problem *d, workspace *w, int leaf, const reference_tables *tables,
                           const leaf_character *found, const double *stiffness, double *squared,
                           double *at_corners, strata_error *error);
