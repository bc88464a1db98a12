/* The input's cell arrays of text, which the core does not carry. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

/* Adds them to a grid whose cells come from the cells `sources` of the input. A part without one has "". */
strata_status pass_texts(vtkDataObject *parts, const int *sources, vtkDataObject *grid, strata_error *error);
