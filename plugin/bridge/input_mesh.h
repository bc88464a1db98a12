/* The input's points and cells in plain arrays, numbered through all its parts. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

typedef struct {
  int first, size; /* its corners */
  int part;
  strata_cell_kind kind;
  bool ghost;
} input_cell;

typedef struct {
  vtkDataObject *parts;
  int point_count, cell_count, corner_count;
  double *xyz;
  input_cell *cells;
  int *corners;
} input_mesh;
