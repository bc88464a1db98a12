/* Symmetric, positive definite 2 by 2 matrices. No function multiplies two entries, which could overflow. */
#pragma once

#include "base/affine.h"
#include "base/kernel.h"

typedef struct {
  double xx, yy, xy;
} tensor;

static inline tensor scaled(double s, tensor k) { return (tensor){s * k.xx, s * k.yy, s * k.xy}; }
static inline vec2 applied(tensor k, vec2 v) {
  return (vec2){k.xx * v.x + k.xy * v.y, k.xy * v.x + k.yy * v.y};
}

/* det K / K_xx */
static inline double second_pivot(tensor k) { return k.yy - k.xy / k.xx * k.xy; }

/* sqrt(det K) */
static inline double tensor_size(tensor k) { return sqrt(k.xx) * sqrt(second_pivot(k)); }

/* L^-1 v, where K = L L'. Its square is v.K^-1 v. */
static inline vec2 whitened(tensor k, vec2 v) {
  return (vec2){v.x / sqrt(k.xx), (v.y - k.xy / k.xx * v.x) / sqrt(second_pivot(k))};
}

/* v.K^-1 v */
static inline double inverse_square(tensor k, vec2 v) {
  const double slope = v.x / k.xx, rest = v.y - k.xy * slope;
  return slope * v.x + rest / second_pivot(k) * rest;
}

/* The least and the largest v.Kv / v.Bv, where det B = 1. */
static inline vec2 ratio_range(tensor k, tensor b) {
  const double size = tensor_size(k), mean = (k.xx * b.yy + k.yy * b.xx - 2 * k.xy * b.xy) / (2 * size),
               most = mean + sqrt(larger(0, mean * mean - 1));
  return (vec2){size / most, size * most};
}

/* |T| J^-1 K J^-T, which gives the same integral over T as a mean over the reference triangle. */
static inline tensor to_reference(const affine_map *f, tensor k) {
  const double factor = 1 / (4 * affine_area(f));
  const vec2 a = {f->e2.y, -f->e2.x}, b = {-f->e1.y, f->e1.x}, ka = applied(k, a);
  return scaled(factor, (tensor){inner(a, ka), inner(b, applied(k, b)), inner(b, ka)});
}
