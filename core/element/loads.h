/* What the files that integrate the source share. */
#pragma once

#include "element/space.h"

/* A source that has no moments adds about this much squared error, by Poincaré's inequality at the scale of
 * the nodes. `unseen` is its squared L2 norm times the area. */
KERNEL void raise_source_floor(int p, space *s, int t, double unseen) {
  const double stiffness = s->elements.all.at[s->element.at[t]].stiffness;
  s->floor.at[t >> 2] = larger(s->floor.at[t >> 2], unseen * (4 / square(M_PI * (p + 1))) / stiffness);
}

/* Improves the moments of those leaves of the given pairs that the source jumps in, or that are large. */
strata_status correct_rough_loads(space *s, int begin, int end, strata_error *error);
