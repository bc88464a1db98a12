#include "geometry/locate.h"

#include "base/kernel.h"
#include "domain/locate.h"

/* A position may miss a curve by this much of the domain's size, and a surface by this much of a triangle's.
 */
static const double OFF_CURVE = 1e-9, OFF_SURFACE = 0.25;

/* The reach of the patches was only sampled. */
static const double SAFETY = 1.5;

enum { NEWTON_STEPS = 12 };

typedef struct {
  const geometry *g;
  vec3 position;
  double tolerance;
} query;

static vec2 nearest_in_triangle(const start_mesh *mesh, int t, vec2 point) {
  vec2 best = point;
  double least = INFINITY;
  for (int side = 3 * t; side < 3 * t + 3; side++) {
    const vec2 from = along_side(mesh, side, 0), to = along_side(mesh, side, 1);
    if (turn(from, to, point) >= 0) continue;
    const vec2 foot =
        between(from, to, larger(0, smaller(fraction_along(lifted(from), lifted(to), lifted(point)), 1)));
    if (distance(foot, point) < least) best = foot;
    least = smaller(least, distance(foot, point));
  }
  return best;
}

/* By Gauss and Newton's method, held inside the triangle. */
static vec2 nearest_point(const query *q, int t) {
  vec2 point = nearest_in_triangle(q->g->start, t, to_chart(q->g->start, t, q->position));
  for (int step = 0; step < NEWTON_STEPS && is_curved(q->g, t); step++) {
    const mapped_point m = geometry_map(q->g, t, point);
    const vec3 miss = minus3(q->position, m.at);
    const vec2 change = {inner3(miss, mapped_gradient(&m, (vec2){1, 0})),
                         inner3(miss, mapped_gradient(&m, (vec2){0, 1}))};
    point = isfinite(norm(change)) ? nearest_in_triangle(q->g->start, t, plus(point, change))
                                   : between(point, start_centroid(q->g->start, t), 0.5);
  }
  return point;
}

/* Over a fold a position is beside both triangles, but no further than it is above them. */
static double closeness(const void *context, int t, vec2 seen) {
  (void)seen;
  const query *q = context;
  const mapped_point m = geometry_map(q->g, t, nearest_point(q, t));
  const affine_map flat = start_map(q->g->start, t);
  const vec3 miss = minus3(q->position, m.at);
  const double above = fabs(inner3(miss, unit3(cross3(m.tangent[0], m.tangent[1]))));
  return norm3(miss) <= q->tolerance + smaller(2 * above, OFF_SURFACE * sqrt(affine_area(&flat)))
             ? -norm3(miss)
             : -INFINITY;
}

int geometry_locate(const geometry *g, vec3 position, vec2 *point) {
  const start_mesh *mesh = g->start;
  *point = flattened(position);
  if (!mesh->plane.surface && !g->patches.all.count) return start_locate(mesh, *point);
  if (!isfinite(norm3(position))) return -1;
  const query q = {g, position, OFF_CURVE * mesh->plane.diameter + rounding_margin(&mesh->plane)};
  const double above = mesh->plane.surface ? mesh->plane.diameter / sqrt((double)mesh->triangles.count) : 0;
  const int root = search_best(&mesh->search, *point, SAFETY * g->reach + OFF_SURFACE * above + q.tolerance,
                               closeness, &q);
  if (root >= 0) *point = nearest_point(&q, root);
  return root;
}
