/* Dirichlet conditions on the nodes of a mesh. */
#pragma once

#include "fem/edge.h"

/* Sets u to g on the Dirichlet edges, regions and points of those leaves, and marks the nodes as fixed. Where
 * two conditions meet, the earlier one sets the node. */
strata_status impose_dirichlet(const weak_form *form, const leaf_mesh *leaves, double *u, uint8_t *fixed,
                               strata_error *error);

/* The nodes that a condition has in a leaf, or on one of its edges, and its g there. */
typedef struct {
  const boundary_condition *condition;
  int count;
  int node[MAX_NODES];
  double g[BOUNDARY_RESULTS * MAX_NODES];
} nodal_data;

/* `edge` is -1 for the whole leaf. There are no nodes unless the condition there is of that kind. */
strata_status sample_nodes(const weak_form *form, const leaf_mesh *leaves, int k, int edge,
                           condition_kind kind, nodal_data *data, strata_error *error);
