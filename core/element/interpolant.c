/* In place of a solve: u takes the values of the formula that is interpolated. */
#include "element/space.h"

enum { BATCH_POINTS = 1024 };

/* Nodes go with their triangles, which tell the lips of a slit apart. */
strata_status space_interpolate(space *s, strata_error *error) {
  const int p = degree_of(s), n = triangle_size(p);
  const int_list *leaves = &s->mesh.leaves;
  double x[BATCH_POINTS], y[BATCH_POINTS], values[BATCH_POINTS];
  int nodes[BATCH_POINTS], roots[BATCH_POINTS], count = 0;
  for (ptrdiff_t k = 0; k < leaves->count; k++) {
    for (int i = 0; i < n; i++) {
      const int node = node_of(p, &s->mesh, leaves->at[k], i);
      if (s->fixed.at[node]) continue;
      s->fixed.at[node] = true;
      x[count] = s->mesh.points.at[node].x;
      y[count] = s->mesh.points.at[node].y;
      roots[count] = root_of(&s->mesh, leaves->at[k]);
      nodes[count++] = node;
    }
    if (count + n <= BATCH_POINTS && k + 1 < leaves->count) continue;
    TRY(equation_sample(s->eq, &s->eq->exact, &(sites){count, 1, x, y, roots, NULL}, values, error));
    for (; count > 0; count--) s->u.at[nodes[count - 1]] = values[count - 1];
  }
  return STRATA_OK;
}
