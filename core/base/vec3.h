/* Points and vectors in space. */
#pragma once

#include "base/vec2.h"

typedef struct {
  double x, y, z;
} vec3;
typedef LIST(vec3) vec3_list;

static inline vec3 vec3_of(const double xyz[3]) { return (vec3){xyz[0], xyz[1], xyz[2]}; }
static inline double component_of(vec3 a, int k) { return k == 0 ? a.x : k == 1 ? a.y : a.z; }

static inline vec3 plus3(vec3 a, vec3 b) { return (vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vec3 minus3(vec3 a, vec3 b) { return (vec3){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vec3 times3(double s, vec3 a) { return (vec3){s * a.x, s * a.y, s * a.z}; }
static inline double inner3(vec3 a, vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline double norm3(vec3 a) { return sqrt(inner3(a, a)); }
static inline double distance3(vec3 a, vec3 b) { return norm3(minus3(a, b)); }

static inline vec3 cross3(vec3 a, vec3 b) {
  return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* a + s b */
static inline vec3 advanced3(vec3 a, double s, vec3 b) { return plus3(a, times3(s, b)); }
static inline vec3 between3(vec3 a, vec3 b, double t) { return advanced3(a, t, minus3(b, a)); }

/* Zero stays zero. */
static inline vec3 unit3(vec3 a) { return norm3(a) > 0 ? times3(1 / norm3(a), a) : a; }

/* A plane's coordinates as a point of space, and back. */
static inline vec3 lifted(vec2 a) { return (vec3){a.x, a.y, 0}; }
static inline vec2 flattened(vec3 a) { return (vec2){a.x, a.y}; }

/* The t for which between3(a, b, t) is nearest to the point. */
static inline double fraction_along(vec3 a, vec3 b, vec3 point) {
  return inner3(minus3(point, a), minus3(b, a)) / inner3(minus3(b, a), minus3(b, a));
}

static inline double distance_from_line(vec3 a, vec3 b, vec3 point) {
  return norm3(cross3(minus3(point, a), minus3(b, a))) / distance3(a, b);
}
