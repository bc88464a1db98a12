/* The hierarchical-basis multigrid of the thesis, chapter 3.
 *
 * The mesh of level l is what the pairs up to that level make of the start mesh. The nodes that its pairs add
 * are red, and the older nodes of those pairs are its local black nodes. A cycle touches only these, so it
 * costs O(N) however deep the grading. */
#pragma once

#include "solve/direct.h"
#include "solve/parts.h"
#include "solve/stencils.h"

/* What one part of the mesh has on one level. */
typedef struct {
  int_list pairs;
  int_list edges;    /* children whose bases are the rims of those pairs: one for each free edge */
  int_list vertices; /* the free vertices of the rims */
  int_list fringe;   /* triangles of lower levels that are in this level's mesh and touch those vertices */
  double_list inner_residual, edge_residual, vertex_residual; /* kept from the way down for the way up */
} level_part;

typedef struct {
  level_part parts[PARTS + 1];
  ptrdiff_t pairs;
} level;

typedef struct {
  double sum, diagonal;
} vertex_row;

typedef struct {
  const space *space;
  stencil_table stencils;
  LIST(level) levels; /* from level 0, which is empty */
  int sorted_pairs;
  int_list late;         /* triangles that were divided more than one level above their own */
  LIST(uint16_t) top;    /* for each vertex, the last level that it is relaxed on */
  LIST(vertex_row) rows; /* zero for free vertices, but while a level collects them */
} multigrid;

void multigrid_free(multigrid *mg);

/* Brings the levels up to date, but not the stencils. `recut` says whether the parts have changed. */
strata_status multigrid_update(multigrid *mg, const partition *cut, bool recut);

/* One V-cycle from a zero guess: turns a residual into a correction. `coarse` solves on the start mesh. */
strata_status v_cycle(multigrid *mg, direct_solver *coarse, double *z);

/* The triangle across the base of t in the mesh of t's level. */
static inline side across_on_level(const tree *mesh, int t) {
  const side other = across_base(mesh, t);
  if (other.triangle == NO_TRIANGLE || level_of(mesh, other.triangle) <= level_of(mesh, t)) return other;
  return (side){parent_of(mesh, other.triangle), 1 + (other.triangle & 1)};
}
