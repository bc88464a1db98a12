/* A solution of degree 1, triangle by triangle, as the indicators of 1989 and Storti's read it. */
#pragma once

#include "element/space.h"

typedef struct {
  int leaf;
  int v[3];
  int neighbor[3]; /* 3 slot + edge of the side across, or -1 */
  affine_map map;
  double u[3];
  vec2 gradient;
} linear_triangle;

/* Allocates one for each slot. */
strata_status list_linear(const space *s, linear_triangle **all);

/* The gradient of the function that is 1 at a corner and 0 at the others. */
static inline vec2 hat_gradient(const linear_triangle *t, int corner) {
  return affine_gradient(&t->map, corner == 0 ? (vec2){-1, -1} : (vec2){corner == 1, corner == 2});
}

static inline double linear_value(const linear_triangle *t, vec2 reference) {
  return t->u[0] + reference.x * (t->u[1] - t->u[0]) + reference.y * (t->u[2] - t->u[0]);
}

/* The outward normal of an edge, as long as the edge. */
static inline vec2 edge_normal(const linear_triangle *t, int edge) {
  return times(-2 * affine_area(&t->map), hat_gradient(t, previous3(edge)));
}

static inline double diameter_of(const linear_triangle *t) {
  return larger(larger(norm(t->map.e1), norm(t->map.e2)), distance(t->map.e1, t->map.e2));
}

/* ---- residuals.c: how far it is from solving the equation ---- */

enum { EDGE_POINTS = 3, INNER_POINTS = 6 };

/* At the points of the basis's line rule. */
typedef struct {
  bool dirichlet;
  double outflow[EDGE_POINTS];  /* n.K grad u */
  double residual[EDGE_POINTS]; /* what the rules supply, less the outflow on both sides */
} edge_residual;

typedef struct {
  const edge_residual *sides; /* three */
  const area_rule *rule;      /* of degree 4, at whose points the rest are */
  double k[COEFFICIENTS * INNER_POINTS];
  double inside[INNER_POINTS]; /* f - c u */
} residuals;

/* Sets each slot's indicator to what `judge` makes of its triangle's residuals. */
typedef strata_status (*residual_judge)(const space *s, const linear_triangle *t, const residuals *r,
                                        double *indicator, strata_error *error);
strata_status judge_residuals(const space *s, residual_judge judge, double *of_slot, strata_error *error);
