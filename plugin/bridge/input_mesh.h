/* The input's points and cells in plain arrays, numbered through all its parts. */
#pragma once

#include "bridge/shapes.h"
#include "vtkc/types.h"

typedef struct {
  int first; /* of its nodes */
  int part;
  cell_shape shape;
  bool ghost;
} input_cell;

/* The domain has further points, which sample cells, and further cells, for the edges of quadratic polygons.
 */
typedef struct {
  vtkDataObject *parts;
  int point_count, cell_count, node_count;
  ptrdiff_t sample_count;
  double *xyz;
  double *weights; /* of the points, for rational cells; NaN where there are none */
  int *same;       /* the point that stands for each, once the parts are joined */
  input_cell *cells;
  int *nodes;
} input_mesh;
