/* The p^2 by p^2 problem for the red nodes that dividing a pair would add (thesis, section 2.3).
 *
 * Its solution is their hierarchical coefficients, and the energy of those is the error indicator. Each
 * triangle of the pair eliminates its own red nodes beforehand, so only the p on the base are solved for. */
#pragma once

#include "fem/elements.h"

/* One triangle's share of the problem. */
typedef struct {
  double u[MAX_NODES];
  double residual[MAX_HALF_RED]; /* at its red nodes, after the elimination */
  const double *block;           /* its element's red block */
  double base[MAX_DEGREE];       /* the coefficients on the base, once solved */
} half;

/* Turns a(u, v) at the red nodes into the residual. */
KERNEL void complete_half(int p, const basis *tables, int edge, const double *load, const double *block,
                          half *h) {
  const int n = triangle_size(p), reds = half_red_size(p);
  double inherited[MAX_NODES];
  if (load && edge > 0) {
    product(n, n, tables->child_load[edge - 1], load, inherited);
    load = inherited;
  }
  for (int i = 0; i < reds; i++) h->residual[i] = -h->residual[i];
  if (load) add_product(reds, n, tables->red_load, load, h->residual);
  h->block = block;
  substitute_forward(reds, own_red_size(p), block, h->residual);
}

/* Sets up the half whose base is the given edge of a triangle: the triangle itself, or a child that it lacks
 * as yet. `action` is that half's element_action. h->u and `load`, which is NULL without a source, are the
 * whole triangle's. */
KERNEL void set_up_half(int p, const basis *tables, const double *action, int edge, const double *load,
                        half *h) {
  const int n = triangle_size(p);
  double relative[MAX_NODES], of_child[MAX_NODES];
  if (edge > 0) {
    product(n, n, tables->child_values[edge - 1], h->u, of_child);
    differences(p, of_child, relative);
  } else {
    differences(p, h->u, relative);
  }
  product(half_red_size(p), n, coupling_after(p, action), relative, h->residual);
  complete_half(p, tables, edge, load, red_block_after(p, action), h);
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

/* What a boundary condition on the base gives at its red nodes: their values, or their load. The base of a
 * tie or a region is frozen: its nodes only interpolate, and fem/oscillation.h has the error that this hides.
 */
typedef struct {
  bool dirichlet, frozen;
  double values[BOUNDARY_RESULTS * MAX_DEGREE];
} base_data;
strata_status sample_base(const weak_form *form, const basis *tables, const triangle *t, base_data *data,
                          strata_error *error);

/* What the triangle interpolates at its red node i. */
KERNEL double interpolated(int p, const basis *tables, const half *h, int i) {
  double sum = 0;
  for (int j = 1; j < triangle_size(p); j++)
    sum += tables->red_values[j * half_red_size(p) + i] * (h->u[j] - h->u[0]);
  return h->u[0] + sum;
}

/* Solves for the base, once the halves are set up. On the boundary there is one, else two. `data` is NULL if
 * the base has no condition. */
KERNEL void solve_halves(int p, int halves, const basis *tables, const base_data *data, half h[2]) {
  if (data && data->dirichlet) {
    for (int j = 0; j < p; j++)
      h[0].base[j] = data->values[j] - interpolated(p, tables, &h[0], own_red_size(p) + j);
  } else if (data && data->frozen) {
    for (int j = 0; j < p; j++) h[0].base[j] = 0;
  } else {
    for (int j = 0; data && j < p; j++) h[0].residual[own_red_size(p) + j] += data->values[j];
    solve_base(p, halves, h);
  }
  for (int j = 0; j < p; j++) h[1].base[j] = h[0].base[p - 1 - j];
}

/* The squared error that a half stands for. Its hierarchical coefficients are what one more level would gain,
 * and each further level gains 2^-p of the one before (thesis, section 4.2). Above degree 4, where the thesis
 * ends, the black nodes that are held hide more and more of that gain: all but about 4/p of it. */
KERNEL double squared_error(int p, const half *h) {
  double energy = 0;
  for (int i = 0; i < own_red_size(p); i++)
    energy += square(h->residual[i]) * h->block[i * half_red_size(p) + i];
  for (int j = 0; j < p; j++)
    for (int i = 0; i < p; i++) energy += h->base[i] * base_entry(p, h, i, j) * h->base[j];
  return energy * ((double)(1 << p) / ((1 << p) - 1) * larger(1, p / 4.0));
}
