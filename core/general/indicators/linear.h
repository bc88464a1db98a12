/* A solution of degree 1, triangle by triangle, as the indicators of 1989 and Storti's read it. */
#pragma once

#include "general/indicator.h"

typedef struct {
  int leaf;
  const int *v;
  const side *across; /* for each edge */
  affine_map map;
  double u[3];
  vec2 gradient;
} linear_triangle;

static inline linear_triangle linear_leaf(const solved_problem *solved, int k) {
  const leaf_mesh *leaves = &solved->problem->leaves;
  linear_triangle t = {k, leaf_nodes(leaves, k), leaves->across + 3 * (ptrdiff_t)k,
                       .map = leaf_map(leaves, k)};
  for (int i = 0; i < 3; i++) t.u[i] = solved->u[t.v[i]];
  t.gradient = affine_gradient(&t.map, (vec2){t.u[1] - t.u[0], t.u[2] - t.u[0]});
  return t;
}

static inline bool is_on_boundary(const linear_triangle *t, int edge) {
  return t->across[edge].triangle == NO_TRIANGLE;
}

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
