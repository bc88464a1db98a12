/* The leaves of a forest and their nodes, which the forest does not store. */
#pragma once

#include "mesh/forest.h"

/* As in hierarchy_methods. The leaves follow the forest depth first, and the base of each is its longest
 * edge. They are always listed in full. */
strata_status forest_leaves(const hierarchy *mesh, extent state, const int_list *cells, leaf_mesh *leaves);
void forest_visit_divisions(const hierarchy *mesh, extent state, const leaf_mesh *leaves, int threads,
                            division_visitor visit, void *context);

static inline bool was_undivided(const forest *f, extent state, int t) {
  return !f->triangles.at[t].children || f->triangles.at[t].child >= state.cells;
}

/* The edge of an undivided cell on which a vertex hung in that state, or -1. */
int green_edge(const forest *f, extent state, int t);
