/* Rivara's hybrid: a triangle of the last mesh is cut at its longest edge, and a child of it at the edge that
 * faces its newest vertex. That is the only one on which a vertex can hang. */
#include "mesh/forest.h"

strata_status bisect_hybrid(forest *f, int t) {
  return t < f->first_new ? bisect_longest_edge(f, t) : forest_bisect(f, t, 0);
}
