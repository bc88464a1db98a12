/* The shape functions: a basis of the polynomials on the reference triangle, by rising degree.
 *
 * With the barycentric coordinates l0, l1, l2, the first three are 1, l1 and l2. Each degree k > 1 adds a
 * mode for each edge, from corner a to b, and k - 2 that vanish on all edges (Beuchler and Schoeberl):
 *
 *     edge:    E_k = (la + lb)^k L_k((lb - la) / (lb + la))
 *     inside:  E_i of edge 0 times l2 P_j^(2i - 1, 0)(2 l2 - 1),   i + j + 1 = k
 *
 * L_k is the integral of Legendre's P_(k-1), and zero at -1 and 1. */
#pragma once

#include "fem/quadrature.h"
#include "mesh/layout.h"

/* The estimate tries one degree more than a triangle has. */
enum { MAX_SHAPES = MAX_NODES + MAX_DEGREE + 2 };

KERNEL int edge_shape(int edge, int k) { return triangle_size(k - 1) + edge; }

/* Mode k of an edge, for the other direction, is this times itself. */
KERNEL double reversal(int k) { return k % 2 ? -1 : 1; }

typedef struct {
  double value[MAX_SHAPES], dx[MAX_SHAPES], dy[MAX_SHAPES];
} shape_values;

void shapes_at(int degree, vec2 reference, shape_values *at);

/* The shapes of an edge at the fraction t along it: 1, t, and the modes 2 to `degree`. */
void edge_shapes_at(int degree, double t, double *values);

/* Writes the modes 2 to `degree` of a function that is zero at both ends of an edge, from its values at the
 * points of a rule. Their sum has the best derivative in the mean square. */
void fit_edge_modes(int degree, const line_rule *line, const double *values, double *modes);
