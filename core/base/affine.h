/* Triangles as images of the reference triangle. */
#pragma once

#include "base/vec2.h"

/* The affine map from the reference triangle (0,0), (1,0), (0,1) onto a triangle. */
typedef struct {
  vec2 origin, e1, e2;
} affine_map;

static inline affine_map affine_of(vec2 a, vec2 b, vec2 c) {
  return (affine_map){a, minus(b, a), minus(c, a)};
}
static inline double affine_area(const affine_map *f) { return cross(f->e1, f->e2) / 2; }

static inline vec2 affine_point(const affine_map *f, vec2 reference) {
  return plus(f->origin, plus(times(reference.x, f->e1), times(reference.y, f->e2)));
}

static inline void affine_points(const affine_map *f, int count, const vec2 *reference, double *x,
                                 double *y) {
  for (int i = 0; i < count; i++) {
    const vec2 point = affine_point(f, reference[i]);
    x[i] = point.x;
    y[i] = point.y;
  }
}

static inline vec2 affine_inverse(const affine_map *f, vec2 point) {
  const vec2 d = minus(point, f->origin);
  return times(1 / cross(f->e1, f->e2), (vec2){cross(d, f->e2), cross(f->e1, d)});
}

/* A gradient in the plane from one in reference coordinates. */
static inline vec2 affine_gradient(const affine_map *f, vec2 g) {
  return times(1 / cross(f->e1, f->e2), (vec2){g.x * f->e2.y - g.y * f->e1.y, g.y * f->e1.x - g.x * f->e2.x});
}

/* Bisection of (v0, v1, v2) at the midpoint m of v0 v1: child 0 is (v1, v2, m) and child 1 is (v2, v0, m). */
static inline affine_map affine_child(const affine_map *f, int child) {
  const vec2 half = times(0.5, f->e1);
  return child == 0 ? (affine_map){plus(f->origin, f->e1), minus(f->e2, f->e1), times(-1, half)}
                    : (affine_map){plus(f->origin, f->e2), times(-1, f->e2), minus(half, f->e2)};
}

static const affine_map IDENTITY = {{0, 0}, {1, 0}, {0, 1}};
static const vec2 CENTROID = {1.0 / 3, 1.0 / 3};

/* The step of Roberts' sequence, which fills the square evenly for any count: 1/g and 1/g^2, where g^3 = g
 * + 1. */
static const vec2 EVEN_STEP = {0.7548776662466927, 0.5698402909980532};

/* Its points, folded into the reference triangle. The first is the centroid. */
static inline vec2 even_point(int index) {
  const vec2 at = {fmod(1.0 / 3 + index * EVEN_STEP.x, 1), fmod(1.0 / 3 + index * EVEN_STEP.y, 1)};
  return at.x + at.y > 1 ? minus((vec2){1, 1}, at) : at;
}

/* Triangles number their corners 0, 1, 2 anticlockwise; edge e runs from corner e to the next. */
static inline int next3(int corner) { return corner == 2 ? 0 : corner + 1; }
static inline int previous3(int corner) { return corner == 0 ? 2 : corner - 1; }

/* Side 3k + e starts at corner 3k + e, which is its end 0. */
static inline int end_corner(int side, int end) { return end ? side - side % 3 + next3(side % 3) : side; }

/* The point of the reference triangle that is the fraction t along an edge. */
static inline vec2 along_edge(int edge, double t) {
  return edge == 0 ? (vec2){t, 0} : edge == 1 ? (vec2){1 - t, t} : (vec2){0, 1 - t};
}
