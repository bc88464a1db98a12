/* The fixed tables of the shape functions. Those of a degree are made when a triangle first has it.
 *
 * An element of degree p has the shapes up to p + 1, in the order of their elimination:
 *
 *     inner    the modes inside, up to degree p
 *     trial    the modes of degree p + 1: p - 1 inside, and then one for each edge
 *     rim      the modes 2 to p of edge 0, of edge 1 and of edge 2; and then l1, l2 and 1 */
#pragma once

#include "fem/basis.h"
#include "hp/shapes.h"

KERNEL int inner_shapes(int p) { return triangle_size(p - 3); }
KERNEL int trial_shapes(int p) { return p + 2; }
KERNEL int rim_shapes(int p) { return 3 * p; }
KERNEL int first_rim_shape(int p) { return inner_shapes(p) + trial_shapes(p); }
KERNEL int element_shapes(int p) { return triangle_size(p + 1); }

enum { MAX_RIM = 3 * MAX_DEGREE };

typedef struct {
  basis nodal;               /* for loads and data oscillation */
  uint8_t order[MAX_SHAPES]; /* the shape at each place of an element */
  area_rule rule;            /* exact to degree 2p + 2 */
  double at_points[3 * MAX_RULE *
                   MAX_SHAPES]; /* in the element's order: dx at each point, then dy, then values */
  double mean[MAX_SHAPES];

  /* Once `nodal` is prepared for integrals: a nodal load -> that of its polynomial against the shapes. */
  double of_nodal_load[MAX_SHAPES * MAX_NODES];
} degree_tables;

/* Matrices of order MAX_NODES. Their leading blocks serve the lower degrees. */
typedef struct {
  degree_tables *of_degree[MAX_DEGREE + 1];
  double to_child[2][MAX_NODES * MAX_NODES];

  /* To coefficients in a basis that also rises by degree, and whose gradients are orthonormal on half a
   * square. */
  double to_orthonormal[MAX_NODES * MAX_NODES];

  /* What they are made from. */
  area_rule rule;
  double gradients[2 * MAX_RULE * MAX_NODES], gram[MAX_NODES * MAX_NODES];
} reference_tables;

strata_status reference_create(reference_tables **tables);
void reference_destroy(reference_tables *tables);

/* Makes the tables of a degree, unless that is done. */
strata_status reference_prepare(reference_tables *tables, int degree, basis_use use);

/* Writes the n by n matrix from the values at the nodes of a layout to the coefficients of the shapes. */
void tabulate_from_nodes(const reference_tables *tables, const layout *l, double *matrix);

/* The integral of each shape over the user's image of a triangle. Where that has a metric, the tables must be
 * prepared for integrals. */
void integrate_shapes(const degree_tables *tables, const geometry *g, const triangle *t, double *integrals);
