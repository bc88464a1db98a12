/* The values of a form's formulas at batches of points. */
#pragma once

#include "base/tensor.h"
#include "form/form.h"
#include "formula/range.h"

/* Points of charts, in groups of equal size. Each group lies in one start triangle. A file's BATCH_POINTS,
 * some hundreds, spreads the cost of starting a program while its arrays still fit the stack and the cache.
 */
typedef struct {
  int groups, size;
  const double *x, *y;
  const int *roots;
  const int *edges; /* NULL inside; else the edge of its root that each group lies on */
} evaluation_points;

/* Writes result k at point i to values[k * groups * size + i]. */
strata_status form_evaluate(const weak_form *form, const program *code, const evaluation_points *where,
                            double *values);

/* The same for a program of the time alone. */
static inline strata_status evaluate_in_time(const weak_form *form, const program *code, double *values) {
  const vec2 centre = start_centroid(form->start, 0);
  return form_evaluate(form, code, &(evaluation_points){1, 1, &centre.x, &centre.y, (int[]){0}, NULL},
                       values);
}

/* form_evaluate, pulled back to the chart: what is integrated there. */
strata_status form_pull_back(const weak_form *form, const expressions *q, const evaluation_points *where,
                             double *values);

/* The same, but a value that is not finite is an error, and so is a diffusion that is not positive definite.
 */
strata_status form_sample(const weak_form *form, const expressions *q, const evaluation_points *where,
                          double *values, strata_error *error);

/* The coefficients as the user gave them, with the same checks. */
strata_status sample_users_coefficients(const weak_form *form, const evaluation_points *where, double *values,
                                        strata_error *error);

/* A formula of a measure. `field` has FIELD_ROWS rows with a value for each point. */
strata_status form_measure(const weak_form *form, const program *code, const evaluation_points *where,
                           const double *field, double *values);

/* The same for a system, whose `field` is a state, where the map is known: `mapped` is NULL if it is the
 * identity. */
strata_status form_at_state(const weak_form *form, const program *code, const evaluation_points *where,
                            const mapped_point *mapped, const double *state, double *values);

/* How a selector reads cell arrays. On an edge, one that lines have gives a line's value if `lines`, and else
 * the triangle's if `cells`. At a point every array gives that of `cell`, or 0 if that is -1. */
typedef struct {
  bool lines, cells;
  bool at_point;
  int cell;
} array_view;
strata_status form_select(const weak_form *form, const program *code, const evaluation_points *where,
                          array_view view, double *values);

/* Whether a program is proved constant between three points of one group. `registers` has room for its own,
 * and gets their ranges. In a curved triangle that holds as far as the map is affine there. */
bool is_constant_between(const weak_form *form, const program *code, const evaluation_points *corners,
                         range *registers);

/* The same all over a triangle of a chart, but for its very rim. A curved one never is. */
bool is_constant_inside(const weak_form *form, const program *code, int root, const vec2 corner[3],
                        range *registers);

/* Sets for each start triangle whether a program's results may differ between points inside it. */
strata_status find_variation(const weak_form *form, const program *code, bool *varying);

/* K, from coefficients at point q of `count`. */
static inline tensor tensor_at(const double *k, int count, int q) {
  return (tensor){k[K_XX * count + q], k[K_YY * count + q], k[K_XY * count + q]};
}

/* K times a gradient, from coefficients at point i of `count`. */
static inline vec2 times_diffusion(const double *k, int count, int i, vec2 gradient) {
  const double xx = k[K_XX * count + i], yy = k[K_YY * count + i], xy = k[K_XY * count + i];
  return (vec2){xx * gradient.x + xy * gradient.y, xy * gradient.x + yy * gradient.y};
}
