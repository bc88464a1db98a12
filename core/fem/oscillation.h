/* The error that a local problem cannot see: data oscillation, and at degree 1 a lack of saturation.
 *
 * Each term is a squared error in the energy norm, on a triangle T of area |T| and degree p. k is the
 * element's coefficient scale, and Pf the projection of f on the polynomials of degree p. Then
 *
 *     indicator^2 = max(energy of the local problem, osc^2) + seam
 *     osc^2 = max(projection, load change, source jump, hidden source, parent,
 *                 Dirichlet data + flux data + coefficient quadrature + diffusion jump + hidden data + legs)
 *
 * docs/method.md has the same terms as a table. */
#pragma once

#include "fem/local_problem.h"

static inline void raise_to(double *oscillation, double term) { *oscillation = larger(*oscillation, term); }

/* ---- The source ---- */

/* 1. Projection: poincare |T| |f - Pf|^2 / k, from the mean square of f - Pf. */
KERNEL double projection_term(int p, double scale, double area, double rest) {
  return rest * area * area * poincare(p) / scale;
}

/* Below this degree the rule has too few points to spare for that. */
enum { LEAST_SPARE_DEGREE = 4 };

/* 2. Load change: the same for a small triangle that has inherited the load of its parent's Pf. The n entries
 * of the change db in its load give the parent's |T| |f - Pf|^2 = n |db|^2, roughly. The child's is no
 * larger. */
KERNEL double load_change_term(int p, double scale, double squared_change) {
  return triangle_size(p) * squared_change * poincare(p) / scale;
}

/* 3. Source jump: 2 poincare (integral of |f - Pf|)^2 / k. What lies along a line acts by its mass, and its
 * mean square need not be finite. So in a triangle that a jump cuts it takes the place of 1 and 2. */
KERNEL double source_jump_term(int p, double scale, double mass) {
  return 2 * square(mass) * poincare(p) / scale;
}

/* ---- The boundary data and the coefficients ---- */

/* Whether these terms can be other than 0. */
static inline bool has_data_terms(const weak_form *form, int root, edge_tags tags) {
  return tags || coefficients_vary(form, root);
}

typedef struct {
  const weak_form *form;
  const basis *basis;
  const triangle *t;
  double scale;    /* its element's */
  const double *u; /* at its corners */
  bool stepless;   /* the coefficients are known not to jump in it */
} solved_triangle;

/* plain + of_energy a_T(u, u) + of_square mean u^2 */
typedef struct {
  double plain, of_energy, of_square;
} data_error;

/* The sum of four terms and of hidden data:
 *
 * 4. Dirichlet data: k max (g - Pg)^2 / 2 on an edge. A bump costs the same energy however narrow it is. In a
 * region it is 4k (g - its interpolant)^2, summed over the red nodes.
 * 5. Flux data: h |g - Pg|^2 / (pi (p + 1) k + alpha h) on an edge of length h. At a pole that norm need not
 * be finite, and what counts is the mass: so it is at most (integral of |g - Pg|)^2 / (pi k).
 * 6. Coefficient quadrature: d a_T(u, u) + |dc| |T| mean u^2. d is the share of the mean of K, or of 1/K,
 * that the element's rule misses beside a composite rule, and dc what it misses of the mean of c.
 * 7. Diffusion jump: SLIVER min(j^2, j, MOST_JUMP) a_T(u, u), if K at the corners is up to 1 + j times as
 * large or as small as at the centre. Such a jump can pass between an edge and the rule's points. */
strata_status find_data_error(const solved_triangle *s, data_error *sum, strata_error *error);

/* Its value for a triangle with that element and the nodal values u. */
strata_status data_terms(const element_table *elements, int element, const triangle *t, const double *u,
                         bool stepless, double *sum, strata_error *error);

/* ---- Degree 1: a local problem sees the curvature along the base alone. On regular meshes that can vanish
 * in every other generation, as for x^2 - y^2 along the diagonals. ---- */

/* Small enough to leave a smooth solution's indicators alone, which scatter by a factor of 2 to 3. */
#define PARENT_SHARE 0.25

/* 8. Parent: PARENT_SHARE of the squared indicator that the parent's predicts for a smooth solution. */
KERNEL double parent_term(int p, double predicted) { return p == 1 ? PARENT_SHARE * predicted : 0; }

/* 9. Legs: where no parent was measured, the energy of the local problem on each other edge that has a
 * neighbour and no condition, or is on the boundary and has a given flux. */
bool has_leg_term(const weak_form *form, const triangle *t, int leg, bool on_boundary);

/* The halves are the children that have the edge as their base; on the boundary there is one. */
strata_status add_leg_term(const element_table *elements, const triangle *t, int leg, int halves, half h[2],
                           double *sum, strata_error *error);

/* ---- What fem/hidden.h finds ---- */

/* 10. Hidden source: m^2 / (2 pi k) for a mass m, inside or on an edge, as of a point source between two
 * radii. Hidden Dirichlet data count as in 4. A hidden share s in which K is 1 + j times as large or as small
 * costs min(s j, 1) a_T(u, u), and one in which c differs s |dc| |T| mean u^2. */
static inline double hidden_source_term(double scale, double mass) {
  return square(mass) / (2 * M_PI * scale);
}

/* ---- Seams ---- */

/* 11. Seam: the energy that a residual in the flux, times the edge's length, gives a bump on the edge.
 * `scale` is the sum of k over its sides, and `conductance` that of a contact times the length. */
static inline double seam_term(int p, double scale, double conductance, double residual) {
  return square(residual) / (2 * p * (p + 1) * scale + conductance);
}
