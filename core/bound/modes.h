/* Orthonormal polynomials on the reference triangle and on its edges, and the fixed matrices made from them.
 *
 * <v> is the mean of v over the triangle, and <v>_e that along edge e. The modes of the triangle are
 * Dubiner's and those of an edge Legendre's, by rising degree and with <v^2> = 1.
 *
 * A leaf's moments are the coefficients of r in P_p(T), and then of j_e in P_p(e) for each edge. They stand
 * for the functional <r v> + sum of <j_e v>_e. */
#pragma once

#include "base/tensor.h"
#include "fem/basis.h"

KERNEL int moment_count(int p) { return triangle_size(p) + 3 * (p + 1); }
KERNEL int edge_moments(int p, int edge) { return triangle_size(p) + edge * (p + 1); }

/* Raviart and Thomas's fluxes: the modes times (1, 0), those times (0, 1), and p + 1 of degree p + 1. */
KERNEL int flux_count(int p) { return 2 * triangle_size(p) + p + 1; }

enum {
  MAX_EDGE_MODES = MAX_DEGREE + 1,
  MAX_MODES = MAX_NODES + MAX_DEGREE + 2,
  MAX_MOMENTS = MAX_NODES + 3 * MAX_EDGE_MODES,
  MAX_FLUXES = 2 * MAX_NODES + MAX_EDGE_MODES
};

/* A rule on the triangle, or on its edge 0, with the modes up to degree p + 1 at its points. */
typedef struct {
  int degree;
  bool on_edge;
  int modes, more_modes; /* up to degree p, and up to p + 1 */
  area_rule rule;
  double values[MAX_RULE * MAX_MODES]; /* as evaluate_modes writes them */
} modal_rule;

/* Writes mode i at point q to values[i * count + q]. */
void evaluate_modes(const modal_rule *kind, int count, const vec2 *points, double *values);

/* Each matrix is packed by columns for the degree at hand. */
typedef struct {
  modal_rule area, edge;                         /* they have many more points than modes */
  modal_rule quick;                              /* exact to degree 2p + 2 */
  double of_nodes[MAX_NODES * MAX_NODES];        /* nodal values -> modes */
  double gradient[2 * MAX_NODES * MAX_NODES];    /* nodal values -> the modes of d/dx, and those of d/dy */
  double trace[MAX_EDGE_MODES * MAX_EDGE_MODES]; /* the values along an edge -> its modes */
  double to_nodes[MAX_NODES * MAX_MOMENTS];      /* moments -> the functional's values for the nodal basis */
  double of_flux[MAX_MOMENTS * MAX_FLUXES];      /* s -> the moments of <s.grad v> */
  double top[MAX_EDGE_MODES][2][MAX_DEGREE + 2]; /* the last fluxes, in the modes of degree p + 1 */
  double hat[3][MAX_NODES * MAX_NODES];          /* r -> the projection of r times a corner's hat function */
  double ramp[MAX_EDGE_MODES * MAX_EDGE_MODES];  /* j -> the projection of (1 - t) j */
} modal_tables;

/* `tables` must be all zeros. */
void modes_init(modal_tables *tables, const layout *l);

/* The modes of an edge, for the other direction. */
KERNEL void reverse_edge(int p, double *modes) {
  for (int j = 1; j <= p; j += 2) modes[j] = -modes[j];
}

/* |v - Pv|^2 <= C |grad v|_K^2 in the mean over the triangle, or over one of its edges. */
double poincare_constant(const modal_rule *kind, tensor k);
