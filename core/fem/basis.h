/* Lagrange polynomials on the reference triangle, and the fixed matrices made from them.
 *
 * The hierarchical basis of a triangle is its own nodal basis, followed by its children's nodal functions for
 * the red nodes. A function's load is its integrals against a basis. */
#pragma once

#include "fem/quadrature.h"
#include "linalg/dense.h"
#include "mesh/leaves.h"

/* Inside the corners by more than single precision misplaces an interface. */
static const vec2 NEAR_CORNERS[3] = {{1e-4, 1e-4}, {1 - 2e-4, 1e-4}, {1e-4, 1 - 2e-4}};

/* Basis functions and their derivatives in reference coordinates, at one point. */
typedef struct {
  double value[MAX_HALF], dx[MAX_HALF], dy[MAX_HALF];
} basis_values;

void nodal_basis(const layout *l, vec2 reference, basis_values *at);
void hierarchical_basis(const layout *l, vec2 reference, basis_values *at);

/* The value of a vector of nodal values at a point. */
double value_at(const leaf_mesh *leaves, const double *u, location where);

/* Its gradient there, in the chart. */
vec2 slope_at(const leaf_mesh *leaves, const double *u, location where);

/* Each needs the tables of those before it too. */
typedef enum { FOR_POINTS = 1, FOR_INTEGRALS, FOR_BISECTION } basis_use;

/* Each matrix is packed by columns for the degree at hand. */
typedef struct {
  basis_use use;
  layout layout;
  area_rule rule; /* exact to degree 2p */
  line_rule line; /* exact to degree 2p + 3 */

  /* For integrals. */
  double mean[MAX_NODES];                        /* of each nodal function */
  double weighted[MAX_NODES * MAX_RULE];         /* values at the rule's points -> load / area */
  double plain_mass[MAX_NODES * MAX_NODES];      /* of a triangle of area 1 */
  double mass[MAX_NODES * MAX_NODES];            /* the same, eliminated */
  double to_orthonormal[MAX_NODES * MAX_NODES];  /* load / area -> coefficients in an orthonormal basis */
  double red_values[MAX_HALF_RED * MAX_NODES];   /* nodal values -> values at the red nodes */
  double child_values[2][MAX_NODES * MAX_NODES]; /* nodal values -> a child's */
  area_rule finest_rule; /* for large curved triangles, whose density is far from a polynomial */
  double finest_weighted[MAX_NODES * MAX_RULE];

  /* For bisection. */
  double child_load[2][MAX_NODES * MAX_NODES];    /* a polynomial's load -> that on a child */
  double red_load[MAX_HALF_RED * MAX_NODES];      /* a polynomial's load -> that of the red nodes */
  vec2 fine_point[2 * MAX_RULE];                  /* the rule on both children */
  double fine_basis[2 * MAX_RULE * 3 * MAX_HALF]; /* there, the hierarchical basis: values, dx, dy */
} basis;

/* Adds what that use needs. `tables` is all zeros at first. */
void basis_prepare(basis *tables, int degree, basis_use use);

/* The integral of each nodal function over the user's image of a triangle. */
void integrate_basis(const basis *tables, const geometry *g, const triangle *t, double *integrals);

/* Nodal values as differences from the first, and last the first itself. Matrices whose rows sum to nearly
 * zero are applied to these, so that a large constant in the solution costs no digits. */
KERNEL void differences(int p, const double *restrict u, double *restrict out) {
  for (int i = 1; i < triangle_size(p); i++) out[i - 1] = u[i] - u[0];
  out[triangle_size(p) - 1] = u[0];
}

#define INWARD 1e-6 /* well above rounding, and too little to change a smooth coefficient */

/* A point of the reference triangle moved just inside, where a coefficient that jumps has the triangle's
 * value. */
static inline vec2 just_inside(vec2 reference) { return between(reference, CENTROID, INWARD); }

/* Where a rule has hit a pole, its points move a little within their triangle, along no likely line. */
static inline vec2 off_pole(vec2 point, const affine_map *triangle) {
  return between(point, affine_point(triangle, (vec2){M_1_PI, M_LOG10E}), 1e-3);
}
