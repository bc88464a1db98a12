/* Multigrid in the degree, on top of the V-cycle, much as in Mitchell's PHAML.
 *
 * The inner modes are eliminated. A cycle relaxes the edges one after another, each with all its modes at
 * once; corrects the vertices by the V-cycle of degree 1; and relaxes the edges again, in the opposite order.
 *
 * Each leaf has a copy of the correction on its rim: the last three shapes, and then each edge. All four are
 * filled up to whole quads, so that a relaxation has no loop over rows. */
#pragma once

#include "hp/system.h"
#include "nested/operator.h"

typedef struct {
  const double *rows; /* the edge's, in the leaf's Schur complement */
  int rim;            /* where the leaf's copy is, in quads */
  int16_t degree, edge;
} edge_half;

typedef struct {
  edge_half half[2]; /* the second is flipped, and has no rows on the boundary */
  int first, modes;
  int inverse; /* where that of its block is, in quads */
} free_edge;

/* The caller sets the first, and initialises the second; the rest starts as zeros. */
typedef struct {
  const hp_system *system;
  tree_operator linear;
  LIST(free_edge) edges;
  double_list inverses, rims;
  int_list rim_of_leaf;
} degree_cycle;

void cycle_free(degree_cycle *cycle);

/* For a system without ties. */
preconditioner cycle_in_degree(degree_cycle *cycle);
