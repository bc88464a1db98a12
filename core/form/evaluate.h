/* The values of a form's formulas at batches of points. */
#pragma once

#include "form/form.h"

/* Points in groups of equal size. Each group lies in one start triangle. A file's BATCH_POINTS, some
 * hundreds, spreads the cost of starting a program while its arrays still fit the stack and the cache. */
typedef struct {
  int groups, size;
  const double *x, *y;
  const int *roots;

  /* NULL inside; else the edge of its root that each group lies on, or ~edge to hide its lines. */
  const int *edges;
} evaluation_points;

/* Writes result k at point i to values[k * groups * size + i]. */
strata_status form_evaluate(const weak_form *form, const program *code, const evaluation_points *where,
                            double *values);

/* The same, but a value that is not finite is an error. */
strata_status form_sample(const weak_form *form, const expressions *q, const evaluation_points *where,
                          double *values, strata_error *error);

/* The same for the coefficients, where a diffusion that is not positive definite is an error too. */
strata_status sample_coefficients(const weak_form *form, const evaluation_points *where, double *values,
                                  strata_error *error);

/* Sets for each start triangle whether a program's results may differ between points inside it. */
strata_status find_variation(const weak_form *form, const program *code, bool *varying);

/* K times a gradient, from coefficients at point i of `count`. */
static inline vec2 times_diffusion(const double *k, int count, int i, vec2 gradient) {
  const double xx = k[K_XX * count + i], yy = k[K_YY * count + i], xy = k[K_XY * count + i];
  return (vec2){xx * gradient.x + xy * gradient.y, xy * gradient.x + yy * gradient.y};
}
