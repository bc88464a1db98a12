/* The pairs, edges and vertices of the tree, sorted into the levels of the multigrid (thesis, chapter 3).
 *
 * The mesh of level l is what the pairs up to that level make of the start mesh. The nodes that its pairs add
 * are red, and the older nodes of those pairs are its local black nodes. A cycle touches only these, so it
 * costs O(N) however deep the grading. */
#pragma once

#include "nested/partition.h"

/* What one part of the mesh has on one level. */
typedef struct {
  int_list pairs;
  int_list edges;    /* children whose bases are the rims of those pairs: one for each free edge */
  int_list vertices; /* the free vertices of the rims */
  int_list fringe;   /* triangles of lower levels that are in this level's mesh and touch those vertices */
  double *inner_residual, *edge_residual, *vertex_residual; /* kept from the way down for the way up */
} level_part;

typedef struct {
  level_part parts[PARTS + 1];
  ptrdiff_t pairs;
} level;

typedef struct {
  LIST(level) all;       /* from level 0, which is left to the direct solver */
  LIST(uint16_t) top;    /* for each vertex, the last level that it is relaxed on */
  int_list late;         /* triangles that were divided more than one level above their own */
  double_list residuals; /* of all parts */
  int sorted_pairs;
  bool is_cut; /* as the partition was when they were sorted */
} level_table;

void levels_free(level_table *levels);

/* For when old pairs have changed their levels. */
void levels_clear(level_table *levels);

/* Follows the tree, once the partition has. Only the fringe is made anew each time. */
strata_status levels_update(level_table *levels, const tree *mesh, const uint8_t *fixed, const partition *cut,
                            int threads);
