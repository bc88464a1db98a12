#include "adapt/singular.h"

/* A rate below the first, a = 1.3, is too near a smooth solution's to need grading. The second, a = 0.04,
 * keeps the number of generations finite. */
static const double FASTEST_RATE = 0.4, SLOWEST_RATE = 0.97;

/* Shapes repeat after this many generations, so a rate is taken over no fewer. */
enum { PERIOD = 2 };

strata_status rates_begin(vertex_rates *vertices, const start_mesh *start) {
  TRY(EXTEND(*vertices, start->points.count));
  for (ptrdiff_t v = 0; v < vertices->count; v++) vertices->at[v].now = (vertex_state){0};
  return STRATA_OK;
}

/* A rate is trusted for about twice as many generations as it was seen over. */
void rates_end(vertex_rates *vertices) {
  for (vertex_rate *v = vertices->at; v < vertices->at + vertices->count; v++) {
    const int advance = v->now.generation - v->before.generation;
    if (v->before.squared > 0) {
      if (advance < PERIOD) continue;
      const double rate = smaller(pow(v->now.squared / v->before.squared, 1.0 / advance), SLOWEST_RATE);
      v->rate = rate < FASTEST_RATE ? 0 : rate;
      v->trusted = 2 * advance + PERIOD;
    }
    v->before = v->now;
  }
}

strata_status grade_toward(hierarchy *mesh, const int *divisions, int limit, int_list *refused) {
  const triangle_list *roots = &mesh->geometry->start->triangles;
  SCOPED int_list corners = {0};
  SCOPED int_list cells = {0};
  for (int i = 0; i < 3 * roots->count; i++)
    if (divisions[roots->at[i / 3].v[i % 3]] > 0) TRY(PUSH(corners, i));
  for (int done = 0; hierarchy_extent(mesh).nodes < limit; done++) {
    cells.count = 0;
    for (ptrdiff_t i = 0; i < corners.count; i++) {
      const int root = corners.at[i] / 3, corner = corners.at[i] % 3;
      if (done < divisions[roots->at[root].v[corner]])
        TRY(mesh->methods->cells_at_corner(mesh, root, corner, &cells));
    }
    if (!cells.count) break;
    TRY(mesh->methods->divide(mesh, &cells, limit, refused));
  }
  return STRATA_OK;
}
