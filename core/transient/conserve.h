/* Interpolation changes the integral of a function. It is given back at the vertices nearby. */
#pragma once

#include "system/discrete.h"

/* Changes the problem's state so that it gains what `lost` has for each vector of it, each leaf and each
 * field. Where the capacity or the inertia differs from leaf to leaf, it is the integral with that weight
 * that is restored. */
strata_status restore_integrals(discrete_problem *d, const double *lost);
