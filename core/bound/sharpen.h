/* A fan's flux must stay inside the fan. That is dear where K is far from isotropic, on slivers, and where
 * good conductors touch in a point. There the leaves with the largest indicators are solved again as one
 * patch: for the flux of least energy that balances the same moments. */
#pragma once

#include "bound/hybrid.h"

/* Improves the lambdas of patches.h. `indicators` has their sqrt(x.Ax), which should come to about
 * `expected`. */
strata_status sharpen(const broken_space *space, const hybrid_elements *elements, const double *indicators,
                      double expected, double *lambdas);
