/* Rivara's bisection: every triangle is cut at its longest edge, also where a vertex hangs on another. No
 * angle falls below half the smallest of the start mesh. */
#include "mesh/forest.h"

strata_status bisect_longest_edge(forest *f, int t) {
  return forest_bisect(f, t, longest_edge_of(f, &f->triangles.at[t]));
}
