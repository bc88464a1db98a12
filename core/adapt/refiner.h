/* The refinement phase: divides what a marking rule chooses, in the space's own tree or in a forest. */
#pragma once

#include "adapt/indicator.h"
#include "element/stage.h"

/* The triangles at a start vertex. */
typedef struct {
  double squared; /* their largest priority, unscaled */
  int generation;
} vertex_state;

typedef struct {
  vertex_state now, before; /* `before` is what the next rate will be taken from */
  double rate;              /* the factor on `squared` for each generation; 0 unless the vertex is singular */
  int trusted;              /* for how many generations */
} vertex_record;

typedef struct {
  space *space;
  indicators *found;
  const weak_form *form; /* on the start mesh, also when the space is on a stage */
  double *finest;        /* for each start triangle, the shortest base that may be divided */
  vertex_record *vertices;
  int_list chosen; /* as lineage_of gives them */
  int first_fresh; /* the first pair whose floors are still to be raised */

  /* Newest-vertex bisection. */
  int settled;            /* the pairs whose nodes have values */
  LIST(uint8_t) doubtful; /* the bits of a leaf_set */

  /* Any other division. Each step builds the space anew, on a stage. */
  forest *forest;
  stage stage;
  int start_nodes;

  double_list remembered; /* `extrapolation`: the last indicator of each triangle of the lineage, or 0 */

  /* What a rule says of its step. */
  double predicted; /* the factor on the error, or NaN for that of the optimal rate */
  bool unfinished;  /* the phase needs another step */
} refiner;

/* The space must be on the start mesh; `f` is NULL for newest-vertex bisection. Warns if the Dirichlet data
 * jump. */
strata_status refiner_init(refiner *r, space *s, forest *f, indicators *found, warning_list *warnings,
                           strata_error *error);
void refiner_free(refiner *r);

/* Divides those of the chosen triangles that are still leaves, until there are `limit` nodes. In the tree,
 * one that is too small for double precision loses its priority instead. */
strata_status refiner_divide_chosen(refiner *r, int limit, strata_error *error);

/* Makes the space ready to be solved, once `first_fresh` has been set to what `settled` was before the
 * divisions. */
strata_status refiner_finish(refiner *r, strata_error *error);

/* births.c: the new nodes of the tree get their values by local relaxation, and the new leaves the priority
 * that a smooth solution would give them. */
strata_status settle(refiner *r, strata_error *error);

/* jumps.c: sets `finest`. */
strata_status find_finest(const space *s, double *finest, warning_list *warnings, strata_error *error);

/* How much smaller a child's squared indicator is where the solution is smooth, as a power of 2. */
KERNEL int octaves_per_generation(int p) { return p + 1; }

/* ---- The lineage: the tree or the forest, whichever is divided ---- */

/* What is divided for a leaf of the space. */
static inline int lineage_of(const refiner *r, int leaf) {
  return r->forest ? r->stage.origins.at[leaf >> 2].triangle : leaf;
}

static inline int lineage_parent(const refiner *r, int t) {
  return r->forest ? r->forest->triangles.at[t].parent : parent_of(&r->space->mesh, t);
}

static inline int lineage_generation(const refiner *r, int t) {
  return r->forest ? r->forest->triangles.at[t].generation : generation_of(&r->space->mesh, t);
}

static inline int leaf_generation(const refiner *r, int leaf) {
  return r->forest ? stage_generation(&r->stage, r->forest, leaf >> 2) : generation_of(&r->space->mesh, leaf);
}

static inline int generations_per_division(const refiner *r) {
  return r->forest ? r->forest->kind->generations : 1;
}

/* With the divisions so far. */
static inline ptrdiff_t refiner_nodes(const refiner *r) {
  return r->forest ? r->start_nodes + forest_added_nodes(r->forest, degree_of(r->space))
                   : node_count(r->space);
}

bool can_divide(const refiner *r, int t);
