#include "geometry/geometry.h"

strata_status geometry_init(geometry *g, const start_mesh *start) {
  *g = (geometry){.start = start};
  TRY(ALLOCATE(g->areas, start->triangles.count));
  for (int root = 0; root < start->triangles.count; root++) {
    const affine_map map = start_map(start, root);
    g->area += g->areas[root] = affine_area(&map);
  }
  return STRATA_OK;
}

void geometry_free(geometry *g) { free(g->areas); }

void geometry_position(const geometry *g, int root, vec2 point, double xyz[3]) {
  if (g->start->plane.level) {
    memcpy(xyz, (double[]){point.x, point.y, g->start->plane.origin[2]}, 3 * sizeof *xyz);
    return;
  }
  const affine_map map = start_map(g->start, root);
  for (int k = 0; k < 3; k++) xyz[k] = start_point_value(g->start, k, root, affine_inverse(&map, point));
}
