#include "geometry/patch.h"

/* D, and its derivatives by each barycentric coordinate. */
typedef struct {
  vec3 value, slope[3];
} displacement;

static void add_edge(const vec3 *c, int count, int a, const double l[3], displacement *d) {
  const int b = next3(a);
  const double s = l[b] - l[a];
  double t[2] = {s, 1}, dt[2] = {1, 0}; /* T_(k-1) and T_k, and their derivatives */
  vec3 q = {0, 0, 0}, dq = q;
  for (int k = 0; k < count; k++) {
    q = advanced3(q, t[1], c[k]);
    dq = advanced3(dq, dt[1], c[k]);
    const double next = 2 * s * t[1] - t[0], next_slope = 2 * (t[1] + s * dt[1]) - dt[0];
    t[0] = t[1];
    t[1] = next;
    dt[0] = dt[1];
    dt[1] = next_slope;
  }
  d->value = advanced3(d->value, l[a] * l[b], q);
  d->slope[a] = advanced3(advanced3(d->slope[a], l[b], q), -l[a] * l[b], dq);
  d->slope[b] = advanced3(advanced3(d->slope[b], l[a], q), l[a] * l[b], dq);
}

static void add_inner(const vec3 *c, int order, const double l[3], displacement *d) {
  lagrange_factors f[3];
  for (int k = 0; k < 3; k++) factors_at(order, l[k], &f[k]);
  for (int j = 1; j < order; j++)
    for (int i = 1; i + j < order; i++, c++) {
      const int h = order - i - j;
      d->value = advanced3(d->value, f[0].value[h] * f[1].value[i] * f[2].value[j], *c);
      d->slope[0] = advanced3(d->slope[0], f[0].slope[h] * f[1].value[i] * f[2].value[j], *c);
      d->slope[1] = advanced3(d->slope[1], f[0].value[h] * f[1].slope[i] * f[2].value[j], *c);
      d->slope[2] = advanced3(d->slope[2], f[0].value[h] * f[1].value[i] * f[2].slope[j], *c);
    }
}

void add_displacement(const patch_table *table, const patch *p, vec2 point, mapped_point *m) {
  const vec2 reference = affine_inverse(&p->triangle, point);
  const double l[3] = {1 - reference.x - reference.y, reference.x, reference.y};
  displacement d = {{0, 0, 0}, {p->shift[0], p->shift[1], p->shift[2]}};
  for (int k = 0; k < 3; k++) {
    d.value = advanced3(d.value, l[k], p->shift[k]);
    if (p->edge[k].count) add_edge(table->coefficients.at + p->edge[k].first, p->edge[k].count, k, l, &d);
  }
  if (p->order) add_inner(table->coefficients.at + p->inner, p->order, l, &d);
  m->at = plus3(m->at, d.value);
  for (int k = 1; k < 3; k++) {
    const vec2 gradient = affine_gradient(&p->triangle, (vec2){k == 1, k == 2});
    m->tangent[0] = advanced3(m->tangent[0], gradient.x, minus3(d.slope[k], d.slope[0]));
    m->tangent[1] = advanced3(m->tangent[1], gradient.y, minus3(d.slope[k], d.slope[0]));
  }
}

strata_status append_series(patch_table *table, int count, const vec3 *values, double negligible, series *q) {
  vec3 c[MAX_TERMS_OF_EDGE] = {{0, 0, 0}};
  for (int j = 0; j < count; j++) {
    const double t = chebyshev_fraction(count, j), s = 2 * t - 1;
    double before = s, now = 1;
    for (int k = 0; k < count; k++) {
      c[k] = advanced3(c[k], (k ? 2 : 1) * now / (count * t * (1 - t)), values[j]);
      const double next = 2 * s * now - before;
      before = now;
      now = next;
    }
  }
  while (count > 0 && norm3(c[count - 1]) <= negligible) count--;
  *q = (series){(int)table->coefficients.count, count};
  return APPEND(table->coefficients, c, count);
}

strata_status append_reversed(patch_table *table, series q, series *reversed) {
  *reversed = (series){(int)table->coefficients.count, q.count};
  for (int k = 0; k < q.count; k++) {
    const vec3 c = times3(k % 2 ? -1 : 1, table->coefficients.at[q.first + k]);
    TRY(PUSH(table->coefficients, c));
  }
  return STRATA_OK;
}
