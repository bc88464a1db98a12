/* Elements without matrices, for small triangles: K and c at the points of the rule, on the reference
 * triangle. With B for the gradient and the value at those points, D for the coefficients and W for the
 * weights,
 *
 *     A u = B' W s,   s = D B u = (K grad u, c u)
 *
 * A local problem tests the projection of s on the polynomials of degree p, as it does for the source. Its
 * matrix has the mean coefficients. */
#pragma once

#include "fem/local_problem.h"

/* An element has a quad for each point, with K_xx, K_yy, c and K_xy. So has s, whose last part is 0. */
enum { OF_DX, OF_DY, OF_VALUE, ACROSS };

KERNEL int sampled_size(int p) { return 4 * rule_size(p); }

/* The last two are for the half whose base is each edge. */
typedef struct {
  quad *to_points;   /* B: for each of the `differences`, at each point */
  quad *from_points; /* B' W: for each node, at each point */
  quad *to_red[3];   /* the same for each red node */
  double *blocks[3]; /* for each coefficient, a matrix of the red nodes */
  quad *memory;      /* of them all */
} sampled_tables;

strata_status sampled_tables_init(sampled_tables *sampled, const basis *tables);

/* s = D at, at one point */
KERNEL void weigh_flux(const quad *k, const quad *at, quad *s) {
  *s = *k * *at + (*k)[ACROSS] * (quad){(*at)[OF_DY], (*at)[OF_DX], (*at)[ACROSS], (*at)[ACROSS]};
}

KERNEL void find_flux(int p, const sampled_tables *sampled, const quad *restrict k,
                      const double *restrict relative, quad *restrict s) {
  const int count = rule_size(p);
#pragma GCC unroll 12
  for (int q = 0; q < count; q++) {
    quad at = sampled->to_points[q] * relative[0];
#pragma GCC unroll 10
    for (int j = 1; j < triangle_size(p); j++) at += sampled->to_points[j * count + q] * relative[j];
    weigh_flux(k + q, &at, s + q);
  }
}

/* Each of so many rows times s. */
KERNEL void test_flux(int p, int rows, const quad *restrict tests, const quad *restrict s,
                      double *restrict result) {
#pragma GCC unroll 10
  for (int i = 0; i < rows; i++, tests += rule_size(p)) {
    quad sum = tests[0] * s[0];
#pragma GCC unroll 12
    for (int q = 1; q < rule_size(p); q++) sum += tests[q] * s[q];
    result[i] = sum[OF_DX] + sum[OF_VALUE] + sum[OF_DY];
  }
}

/* A u, from the `differences` of u. */
KERNEL void apply_sampled(int p, const sampled_tables *sampled, const quad *restrict k,
                          const double *restrict relative, double *restrict result) {
  quad s[MAX_RULE];
  find_flux(p, sampled, k, relative, s);
  test_flux(p, triangle_size(p), sampled->from_points, s, result);
}

/* The same for a u that is constant. */
KERNEL void apply_sampled_to_constant(int p, const basis *tables, const quad *restrict k, double u,
                                      double *restrict result) {
  double absorbed[MAX_RULE];
  for (int q = 0; q < rule_size(p); q++) absorbed[q] = k[q][OF_VALUE] * u;
  product(triangle_size(p), rule_size(p), tables->weighted, absorbed, result);
}

/* As set_up_half. `block` is room for the half's. */
KERNEL void set_up_sampled_half(int p, const basis *tables, const sampled_tables *sampled, const quad *k,
                                int edge, const double *load, double *restrict block, half *h) {
  const int reds = half_red_size(p);
  double relative[MAX_NODES];
  quad s[MAX_RULE], mean = k[0] * tables->rule.weight[0];
  differences(p, h->u, relative);
  find_flux(p, sampled, k, relative, s);
  test_flux(p, reds, sampled->to_red[edge], s, h->residual);
  for (int q = 1; q < rule_size(p); q++) mean += k[q] * tables->rule.weight[q];
  product(reds * reds, 4, sampled->blocks[edge], (double[]){mean[0], mean[1], mean[2], mean[3]}, block);
  eliminate(reds, own_red_size(p), block);
  complete_half(p, tables, edge, load, block, h);
}
