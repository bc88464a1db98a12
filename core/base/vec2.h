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
