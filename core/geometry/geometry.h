/* From the charts of the start mesh, in which all refinement happens, to the user's shape.
 *
 * There is one map for each start triangle, and its descendants share it. It is rigid, unless the triangle
 * has a patch. An axisymmetric domain also weighs each point by its circumference. */
#pragma once

#include "domain/start.h"
#include "geometry/patch.h"

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  start_mesh *start;
  bool axisymmetric;

  patch_table patches; /* bending.h makes them */
  double reach;        /* no point is much further from its flat triangle */

  double *areas; /* of the flat start triangles */
  double area;   /* their sum */
} geometry;

/* Sets the areas, once the start mesh has its last triangles. */
strata_status geometry_measure(geometry *g);
void geometry_free(geometry *g);

/* 2^-generation times a start triangle's: exact, however small that is beside the coordinates. */
static inline double geometry_area(const geometry *g, int root, int generation) {
  const uint64_t bits = (uint64_t)(1023 - generation) << 52;
  double share;
  memcpy(&share, &bits, sizeof share);
  return share * g->areas[root];
}

static inline bool is_curved(const geometry *g, int root) { return g->start->triangles.at[root].patch >= 0; }

/* Whether integrals in the chart need a factor: anywhere, and in one start triangle. */
static inline bool has_metric(const geometry *g) { return g->axisymmetric || g->patches.all.count; }
static inline bool needs_metric(const geometry *g, int root) {
  return has_metric(g) && (g->axisymmetric || is_curved(g, root));
}

/* The map at a point of a chart, in the core's coordinates. */
mapped_point geometry_map(const geometry *g, int root, vec2 point);

/* The weight of a point: 1, or 2 pi times the radius. */
static inline double weight_at(const geometry *g, const mapped_point *m) {
  return g->axisymmetric ? 2 * M_PI * fabs(m->at.x) : 1;
}

/* The user's area, or volume, for a unit of the chart's. */
static inline double density_at(const geometry *g, const mapped_point *m) {
  return weight_at(g, m) * norm3(cross3(m->tangent[0], m->tangent[1]));
}

/* The image of a vector of the chart. */
static inline vec3 tangent_along(const mapped_point *m, vec2 v) {
  return advanced3(times3(v.x, m->tangent[0]), v.y, m->tangent[1]);
}

/* The gradient, along the surface, of a function that has that one in the chart. */
vec3 mapped_gradient(const mapped_point *m, vec2 gradient);

/* Where a point of a chart lies, in the user's coordinates. */
void geometry_position(const geometry *g, int root, vec2 point, double xyz[3]);

static inline point_text describe_point(const geometry *g, int root, vec2 point) {
  return describe_position(&g->start->plane, geometry_map(g, root, point).at);
}

/* Refuses a domain that cannot be turned about the y axis, if it is to be. */
strata_status check_axisymmetry(const geometry *g, strata_error *error);
bool is_on_axis(const geometry *g, int side);
