/* A function of the finite element space at a point. */
#pragma once

#include "element/basis.h"
#include "mesh/tree.h"

typedef struct {
  int leaf;
  vec2 reference;
} spot;

/* Where a point of a start triangle lies, in the mesh of the tree's first pairs. */
spot find_spot(const tree *mesh, int pairs, int root, vec2 point);

double value_in(const tree *mesh, const double *u, spot where);
