/* What the coefficients of one triangle come to: their size, and how hard they make it for multigrid. */
#pragma once

#include "form/evaluate.h"
#include "linalg/operator.h"

/* Poincaré's constant (h / pi)^2 / |T| at the spacing of the nodes, with h^2 = 4 |T| / (p + 1)^2. */
KERNEL double poincare(int p) { return 4 / square(M_PI * (p + 1)); }

/* The coefficients at the points of one element, in a batch of `stride` points. */
typedef struct {
  const double *at;
  int stride;
} coefficients;

static inline double squared_length(const double k[COEFFICIENTS], vec2 v) {
  return k[K_YY] * v.x * v.x - 2 * k[K_XY] * v.x * v.y + k[K_XX] * v.y * v.y;
}

/* sqrt(det K) + poincare c |T|, from their means. The triangle is added to the conditioning. `g` is NULL for
 * one that lies nowhere. */
KERNEL double coefficient_scale(int p, const geometry *g, int root, const affine_map *f, int points,
                                coefficients k, conditioning *found) {
  double mean[COEFFICIENTS] = {0};
  for (int q = 0; q < points; q++) {
    for (int c = 0; c < COEFFICIENTS; c++) mean[c] += k.at[c * k.stride + q];
    found->negative |= k.at[REACTION * k.stride + q] < 0;
  }
  const double size = sqrt(mean[K_XX]) * sqrt(mean[K_YY] - mean[K_XY] / mean[K_XX] * mean[K_XY]),
               area = affine_area(f);
  const double edges =
      squared_length(mean, f->e1) + squared_length(mean, f->e2) + squared_length(mean, minus(f->e2, f->e1));
  /* The radius is smooth, and so no contrast to the multigrid. */
  const double diffusion =
      size / points /
      (g && g->axisymmetric ? 2 * M_PI * geometry_map(g, root, affine_point(f, CENTROID)).at.x : 1);
  found->least_diffusion = smaller(found->least_diffusion, diffusion);
  found->most_diffusion = larger(found->most_diffusion, diffusion);
  found->distortion = larger(found->distortion, edges / (4 * sqrt(3) * area * size));
  return (size + larger(mean[REACTION], 0) * area * poincare(p)) / points;
}

/* Of K and c over an element, on the reference triangle. */
typedef struct {
  tensor k;
  double c; /* times the area */
} coefficient_mean;

KERNEL coefficient_mean mean_of(const affine_map *f, int points, coefficients k) {
  double sum[COEFFICIENTS] = {0};
  for (int q = 0; q < points; q++)
    for (int c = 0; c < COEFFICIENTS; c++) sum[c] += k.at[c * k.stride + q];
  return (coefficient_mean){to_reference(f, scaled(1.0 / points, (tensor){sum[K_XX], sum[K_YY], sum[K_XY]})),
                            sum[REACTION] / points * affine_area(f)};
}

/* Coefficients are even if their energies stay within this factor of those of their mean. */
#define EVEN 1.15

static inline bool are_even(const coefficient_mean *mean, const affine_map *f, int points, coefficients k) {
  const double size = tensor_size(mean->k);
  bool even = true, constant = true;
  for (int c = 0; c < COEFFICIENTS; c++)
    for (int q = 1; q < points; q++) constant &= k.at[c * k.stride + q] == k.at[c * k.stride];
  for (int q = 0; q < points && even && !constant; q++) {
    const double c = k.at[REACTION * k.stride + q] * affine_area(f);
    const vec2 range = ratio_range(to_reference(f, tensor_at(k.at, k.stride, q)), scaled(1 / size, mean->k));
    even =
        range.x * EVEN > size && range.y < EVEN * size && fabs(c - mean->c) < (EVEN - 1) * (size + mean->c);
  }
  return even;
}
