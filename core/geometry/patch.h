/* A patch: the displacement that takes a flat triangle to a curved one. With barycentric coordinates l,
 *
 *     D = sum over corners of l_i shift_i + sum over edges of l_a l_b q(l_b - l_a) + inner nodes,
 *
 * where q is a Chebyshev series (Szabo and Babuska's blend). That is a polynomial, smooth at the vertices
 * too, so every degree keeps its rate. */
#pragma once

#include "base/affine.h"
#include "base/vec3.h"

enum { MAX_TERMS_OF_EDGE = 32, MAX_LAGRANGE_ORDER = 12 };

/* A position, and its derivatives by the two coordinates of the chart. */
typedef struct {
  vec3 at, tangent[2];
} mapped_point;

/* A stretch of the table's coefficients. */
typedef struct {
  int first, count;
} series;

typedef struct {
  affine_map triangle; /* in its chart */
  vec3 shift[3];
  series edge[3];
  int order; /* of the Lagrange functions that `inner` multiplies; row by row, those that vanish on the edges
              */
  int inner; /* their first coefficient */
} patch;

typedef struct {
  LIST(patch) all;
  vec3_list coefficients;
} patch_table;

static inline void patches_free(patch_table *table) {
  free(table->all.at);
  free(table->coefficients.at);
}

/* Adds D and its derivatives at a point of the chart. */
void add_displacement(const patch_table *table, const patch *p, vec2 point, mapped_point *m);

/* Appends the series for which t (1 - t) q(2t - 1) has these values at the `count` fractions t of
 * chebyshev_fraction, without the terms below `negligible` at its end. */
strata_status append_series(patch_table *table, int count, const vec3 *values, double negligible, series *q);
static inline double chebyshev_fraction(int count, int j) { return (1 + cos(M_PI * (j + 0.5) / count)) / 2; }

/* The same curve from its other end. */
strata_status append_reversed(patch_table *table, series q, series *reversed);

/* Factor i is 1 at l = i/order, and 0 at the multiples of 1/order below. A Lagrange function is a product of
 * one for each barycentric coordinate. */
typedef struct {
  double value[MAX_LAGRANGE_ORDER + 1], slope[MAX_LAGRANGE_ORDER + 1];
} lagrange_factors;

static inline void factors_at(int order, double l, lagrange_factors *f) {
  f->value[0] = 1;
  f->slope[0] = 0;
  for (int i = 0; i < order; i++) {
    f->value[i + 1] = f->value[i] * (order * l - i) / (i + 1);
    f->slope[i + 1] = (f->slope[i] * (order * l - i) + f->value[i] * order) / (i + 1);
  }
}
