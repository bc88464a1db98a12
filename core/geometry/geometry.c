#include "geometry/geometry.h"

/* A point this near the axis, over the domain's size, is on it. */
static const double ON_AXIS = 1e-9;

strata_status geometry_measure(geometry *g) {
  TRY(ALLOCATE(g->areas, g->start->triangles.count));
  for (int root = 0; root < g->start->triangles.count; root++) {
    const affine_map map = start_map(g->start, root);
    g->area += g->areas[root] = affine_area(&map);
  }
  return STRATA_OK;
}

void geometry_free(geometry *g) {
  patches_free(&g->patches);
  free(g->areas);
}

mapped_point geometry_map(const geometry *g, int root, vec2 point) {
  const start_triangle *t = &g->start->triangles.at[root];
  mapped_point m = {from_chart(g->start, root, point), {{1, 0, 0}, {0, 1, 0}}};
  if (t->chart >= 0) memcpy(m.tangent, g->start->charts.at[t->chart].axis, sizeof m.tangent);
  if (t->patch >= 0) add_displacement(&g->patches, &g->patches.all.at[t->patch], point, &m);
  return m;
}

vec3 mapped_gradient(const mapped_point *m, vec2 gradient) {
  const vec3 normal = cross3(m->tangent[0], m->tangent[1]);
  return times3(1 / inner3(normal, normal),
                cross3(tangent_along(m, (vec2){-gradient.y, gradient.x}), normal));
}

/* The flat part is taken from the user's own points, which may be a little off a slanted plane. */
void geometry_position(const geometry *g, int root, vec2 point, double xyz[3]) {
  const plane *p = &g->start->plane;
  if (p->level) {
    if (is_curved(g, root)) point = flattened(geometry_map(g, root, point).at);
    memcpy(xyz, (double[]){point.x, point.y, p->origin[2]}, 3 * sizeof *xyz);
    return;
  }
  const affine_map map = start_map(g->start, root);
  users_vector(p, minus3(geometry_map(g, root, point).at, from_chart(g->start, root, point)), xyz);
  for (int k = 0; k < 3; k++) xyz[k] += start_point_value(g->start, k, root, affine_inverse(&map, point));
}

static double axis_tolerance(const geometry *g) {
  return ON_AXIS * g->start->plane.diameter + rounding_margin(&g->start->plane);
}

static double radius_on(const geometry *g, int side, double t) {
  return geometry_map(g, side / 3, along_side(g->start, side, t)).at.x;
}

bool is_on_axis(const geometry *g, int side) {
  return g->axisymmetric &&
         radius_on(g, side, 0) + radius_on(g, side, 0.5) + radius_on(g, side, 1) <= 3 * axis_tolerance(g);
}

strata_status check_axisymmetry(const geometry *g, strata_error *error) {
  if (!g->axisymmetric) return STRATA_OK;
  if (g->start->plane.surface || g->start->plane.axis[0][0] != 1)
    return REFUSE(error, "coordinates = axisymmetric needs a flat section along x, which is the radius");
  for (int i = 0; i < 2 * side_count(g->start); i++)
    if (radius_on(g, i / 2, i % 2 * 0.5) < -axis_tolerance(g))
      return REFUSE(error,
                    "coordinates = axisymmetric takes x as the radius, but the domain reaches %s; give only "
                    "the half with x >= 0",
                    describe_point(g, i / 6, along_side(g->start, i / 2, i % 2 * 0.5)).text);
  return STRATA_OK;
}
