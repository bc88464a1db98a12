/* What all measures of one solution start from, and what each of them finds. */
#pragma once

#include "bound/bound.h"
#include "quantity/reading.h"

typedef struct {
  equilibrator *eq;
  const broken_space *space;
  const weak_form *form;
  const nodal_view *view;
  const double *u;
  double relative_error;  /* in the energy norm */
  double rounding;        /* the same norm of the rounding error */
  bool data_jump;         /* the given values do */
  double scale;           /* the largest |u|, or 1 */
  const double *residual; /* R of each nodal function */
  const double *surplus;  /* R of each free vertex's hat function, at its node */
} survey;

static inline defect defect_at(const survey *sv, int kind, location where) {
  const affine_map map = leaf_map(&sv->space->leaves, where.leaf);
  return (defect){kind, sv->space->leaves.at[where.leaf].root, affine_point(&map, where.reference)};
}

/* Where a point of a start triangle's chart lies now. The leaves have their index. */
static inline location locate_in(const broken_space *space, int root, vec2 point) {
  return locate_on_leaves(space->d->mesh, &space->leaves, root, point);
}

/* In the first leaf that has it. */
static inline location locate_vertex(const broken_space *space, int vertex) {
  int corner = 0;
  while (corner_node(space, corner) != vertex) corner++;
  return (location){corner / 3, along_edge(corner % 3, 0)};
}
