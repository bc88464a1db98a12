/* What the rules of quadrature miss of the data: narrow features on large leaves, jumps and kinks.
 *
 * It is the residual by a composite rule, and at what fem/hidden.h finds, less that by the leaf's own rule.
 */
#pragma once

#include "system/discrete.h"

/* Whether anything can be missed. */
bool data_vary_anywhere(const weak_form *form);

/* Writes that as a local vector, at the problem's solution. `misfit` gets, for each field, the sum over the
 * sides where it is given of the largest squared difference from those values. */
strata_status find_missed(const discrete_problem *d, workspace *w, int leaf, double *missed, double *misfit,
                          strata_error *error);
