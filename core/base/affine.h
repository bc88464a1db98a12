/* Points and vectors in the plane. */
#pragma once

#include <math.h>

#include "base/memory.h"

typedef struct {
  double x, y;
} vec2;
typedef LIST(vec2) vec2_list;

static inline vec2 plus(vec2 a, vec2 b) { return (vec2){a.x + b.x, a.y + b.y}; }
static inline vec2 minus(vec2 a, vec2 b) { return (vec2){a.x - b.x, a.y - b.y}; }
static inline vec2 times(double s, vec2 a) { return (vec2){s * a.x, s * a.y}; }
static inline double inner(vec2 a, vec2 b) { return a.x * b.x + a.y * b.y; }
static inline double cross(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }
static inline double norm(vec2 a) { return sqrt(inner(a, a)); }
static inline double distance(vec2 a, vec2 b) { return norm(minus(a, b)); }

/* Keeps exactly any coordinate that a and b share. */
static inline vec2 between(vec2 a, vec2 b, double t) { return plus(a, times(t, minus(b, a))); }

/* Twice the area of the triangle, positive if it runs anticlockwise. */
static inline double turn(vec2 a, vec2 b, vec2 c) { return cross(minus(b, a), minus(c, a)); }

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

/* Triangles number their corners 0, 1, 2 anticlockwise; edge e runs from corner e to the next. */
static inline int next3(int corner) { return corner == 2 ? 0 : corner + 1; }
static inline int previous3(int corner) { return corner == 0 ? 2 : corner - 1; }
