/* The p^2 by p^2 problem for the red nodes that dividing a pair would add (thesis, section 2.3).
 *
 * Its solution is their hierarchical coefficients, and the energy of those is the error indicator. Each
 * triangle of the pair eliminates its own red nodes beforehand, so only the p on the base are solved for. */
#pragma once

#include "element/space.h"

/* One triangle's share of the problem. */
typedef struct {
  double u[MAX_NODES];
  double residual[MAX_HALF_RED]; /* at its red nodes, after the elimination */
  const double *block;           /* element_red_block */
  double base[MAX_DEGREE];       /* the coefficients on the base, once solved */
} half;

/* The half whose base is the given edge of a triangle: the triangle itself, or a child that it lacks as yet.
 */
KERNEL void set_up_half(int p, const space *s, side at, half *h) {
  const int n = triangle_size(p), reds = half_red_size(p), child = at.edge - 1;
  const double *moments = s->form->has_source ? moments_at(p, s, slot_of(&s->mesh, at.triangle)) : NULL;
  double work[MAX_NODES], inherited[MAX_NODES];
  int e = s->element.at[at.triangle];
  gather(p, &s->mesh, at.triangle, s->u.at, h->u);
  if (child >= 0) {
    e = s->elements.all.at[e].child[child];
    product(n, n, s->basis->child_values[child], h->u, work);
    for (int i = 0; i < n; i++) h->u[i] = work[i];
    if (moments) product(n, n, s->basis->child_moments[child], moments, inherited);
    if (moments) moments = inherited;
  }
  differences(p, h->u, work);
  product(reds, n, element_coupling(p, &s->elements, e), work, h->residual);
  for (int i = 0; i < reds; i++) h->residual[i] = -h->residual[i];
  if (moments) add_product(reds, n, s->basis->red_moments, moments, h->residual);
  h->block = element_red_block(p, &s->elements, e);
  substitute_forward(reds, own_red_size(p), h->block, h->residual);
}

/* Entry (i, j) of the block among the base's red nodes. */
KERNEL double base_entry(int p, const half *h, int i, int j) {
  return h->block[(own_red_size(p) + j) * half_red_size(p) + own_red_size(p) + i];
}

/* The mate runs along the base the other way. */
KERNEL void solve_base(int p, int halves, half h[2]) {
  const int own = own_red_size(p);
  double matrix[MAX_DEGREE * MAX_DEGREE];
  for (int j = 0; j < p; j++) {
    h[0].base[j] = h[0].residual[own + j] + (halves == 2 ? h[1].residual[own + p - 1 - j] : 0);
    for (int i = 0; i < p; i++)
      matrix[j * p + i] =
          base_entry(p, &h[0], i, j) + (halves == 2 ? base_entry(p, &h[1], p - 1 - i, p - 1 - j) : 0);
  }
  eliminate(p, p, matrix);
  solve_eliminated(p, matrix, h[0].base);
}

/* What a rule on the base of t gives at its red nodes: their values, or the moments of the flux. */
typedef struct {
  bool dirichlet;
  double values[BOUNDARY_RESULTS * MAX_DEGREE];
} base_data;
strata_status sample_base(const space *s, int t, base_data *data, strata_error *error);

/* What the triangle interpolates at its red node i. */
KERNEL double interpolated(int p, const space *s, const half *h, int i) {
  double sum = 0;
  for (int j = 1; j < triangle_size(p); j++)
    sum += s->basis->red_values[j * half_red_size(p) + i] * (h->u[j] - h->u[0]);
  return h->u[0] + sum;
}

/* Solves the problem of t and what lies across its base. On the boundary there is one half, else two. */
KERNEL strata_status solve_local_problem(int p, int halves, const space *s, int t, side other, half h[2],
                                         base_data *data, strata_error *error) {
  const bool ruled = RARELY(tagged_edge(s->mesh.tags.at[t], 0) >= 0);
  set_up_half(p, s, (side){t, 0}, &h[0]);
  if (halves == 2) set_up_half(p, s, other, &h[1]);
  data->dirichlet = false;
  if (ruled) TRY(sample_base(s, t, data, error));
  if (data->dirichlet) {
    for (int j = 0; j < p; j++)
      h[0].base[j] = data->values[j] - interpolated(p, s, &h[0], own_red_size(p) + j);
  } else {
    for (int j = 0; ruled && j < p; j++) h[0].residual[own_red_size(p) + j] += data->values[j];
    solve_base(p, halves, h);
  }
  for (int j = 0; j < p; j++) h[1].base[j] = h[0].base[p - 1 - j];
  return STRATA_OK;
}

/* The squared error that a half stands for. Its hierarchical coefficients are what one more level would gain,
 * and each further level gains 2^-p of the one before (thesis, section 4.2). */
KERNEL double squared_error(int p, const half *h) {
  double energy = 0;
  for (int i = 0; i < own_red_size(p); i++)
    energy += square(h->residual[i]) * h->block[i * half_red_size(p) + i];
  for (int j = 0; j < p; j++)
    for (int i = 0; i < p; i++) energy += h->base[i] * base_entry(p, h, i, j) * h->base[j];
  return energy * ((double)(1 << p) / ((1 << p) - 1));
}
