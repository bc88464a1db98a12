/* Cells that the domain has no kind for are evaluated at the nodes of a Lagrange cell. Its corners are the
 * input's, and its other nodes are new points, which follow those of the input cell by cell. */
#pragma once

#include "grid/mesh.h"

static inline int samples_of(const joined_cell *cell) {
  const cell_shape shape = cell->shape;
  return shape.order && !cell->ghost ? lattice_size(shape.kind, shape.order, shape.order) - shape.corners : 0;
}

/* Gives rational cells the highest order, since they are no polynomials, and counts the new points. */
void plan_samples(joined_mesh *mesh);

/* From the values at the input's points, fills in those at the new points after them. */
void sample_values(const joined_mesh *mesh, int components, double *values);
