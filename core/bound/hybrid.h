/* The hybridized Raviart-Thomas element of each leaf.
 *
 * Its unknowns x = (w, lambda) are laid out like moments: w in P_p(T) and lambda in P_p(e). With B the
 * transpose of `of_flux`, and M the mass matrix of the fluxes under K^-1, they stand for the flux M^-1 B x,
 * and
 *
 *     A = B' M^-1 B + diag(c, alpha)
 *
 * If A x = a functional's moments, that is at most sqrt(x.Ax) |v|_T for every v. A smaller K, c or alpha
 * keeps this true. So they are rounded down, and leaves that are nearly alike share their matrices. */
#pragma once

#include "bound/residual.h"

typedef struct {
  double scale; /* A is this times the shared matrix */
  int shared;   /* -1 in a region that is held */
  bool absorbs; /* A has a c or an alpha */
} hybrid_leaf;

typedef struct {
  hybrid_leaf *of_leaf;
  double *matrices; /* hybrid_size for each that is shared */
} hybrid_elements;

/* `u` is the one that the floors came from, and `elements` all zeros. */
strata_status hybridize(hybrid_elements *elements, const broken_space *space, const double *u,
                        const floors *least, strata_error *error);
void hybrid_free(hybrid_elements *elements);

/* The matrices, with n = triangle_size and s = 3 (p + 1). */
KERNEL int rim_unknowns(int p) { return 3 * (p + 1); }
KERNEL int corner_size(int p) { return rim_unknowns(p) * (rim_unknowns(p) + triangle_size(p)); }
KERNEL int hybrid_size(int p) {
  return triangle_size(p) * triangle_size(p) + rim_unknowns(p) * rim_unknowns(p) + 3 * corner_size(p);
}

/* n by n: A among the w, eliminated. */
KERNEL double *inner_matrix(int p, const hybrid_elements *elements, int shared) {
  return elements->matrices + (ptrdiff_t)shared * hybrid_size(p);
}

/* s by s: its Schur complement on the lambdas. */
KERNEL double *rim_matrix(int p, const hybrid_elements *elements, int shared) {
  return inner_matrix(p, elements, shared) + triangle_size(p) * triangle_size(p);
}

/* s by s: the same as a corner sees it, with the opposite edge first and eliminated, and then spokes 0 and 1.
 * Both run away from the corner. */
KERNEL double *corner_matrix(int p, const hybrid_elements *elements, int shared, int corner) {
  return rim_matrix(p, elements, shared) + rim_unknowns(p) * rim_unknowns(p) + corner * corner_size(p);
}

/* s by n: r -> what eliminating w leaves of r times the corner's hat function, in that order. */
KERNEL double *corner_load(int p, const hybrid_elements *elements, int shared, int corner) {
  return corner_matrix(p, elements, shared, corner) + rim_unknowns(p) * rim_unknowns(p);
}

/* Where unknown i of a corner is among the leaf's lambdas, and its sign there. */
KERNEL int rim_place(int p, int corner, int i) {
  const int block = i / (p + 1);
  return (block == 0 ? next3(corner) : block == 1 ? corner : previous3(corner)) * (p + 1) + i % (p + 1);
}
KERNEL double rim_sign(int p, int i) { return i / (p + 1) == 2 && i % (p + 1) % 2 ? -1 : 1; }
