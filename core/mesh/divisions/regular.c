/* Bank and Sherman's regular division: four similar triangles, and green halves to close the mesh. */
#include "mesh/forest.h"

strata_status divide_regularly(forest *f, int t) {
  static const part QUARTERS[] = {{{0, 3, 5}}, {{3, 1, 4}}, {{5, 4, 2}}, {{4, 5, 3}}};
  return forest_split(f, t, COUNT_OF(QUARTERS), QUARTERS);
}

/* Green halves can take in one hanging vertex, but not two: on two edges, or on the same. */
bool is_beyond_green(const forest *f, int t) {
  const int *v = f->triangles.at[t].v;
  int hanging = 0;
  for (int e = 0; e < 3; e++) {
    const int middle = hanging_on(f, t, e);
    if (middle == NO_VERTEX) continue;
    hanging += 1 + (forest_midpoint(f, v[e], middle) != NO_VERTEX) +
               (forest_midpoint(f, middle, v[next3(e)]) != NO_VERTEX);
  }
  return hanging > 1;
}
