/* From VTK's data sets to a domain. The input is a list of parts: the blocks of a composite data set, and the
 * pieces that the ranks of a parallel ParaView hold. Its points and cells are numbered through all parts. */
#pragma once

#include "bridge/support.h"
#include "vtkc/vtkc.h"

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

strata_status input_to_domain(vtkDataObject *parts, strata_domain **domain, strata_error *error);

/* Makes parts that meet along an edge share its points. Points that are doubled within a part stay apart. */
strata_status input_join_parts(input_mesh *mesh, strata_error *error);

/* Adds the numeric arrays of all parts, and a region for each named block. */
strata_status input_add_arrays(const input_mesh *mesh, strata_domain *domain, strata_error *error);

/* Adds the parts' cell arrays of text to a grid whose cells come from the cells `sources` of the input. */
strata_status input_pass_texts(vtkDataObject *parts, const int *sources, vtkDataObject *grid,
                               strata_error *error);
