/* The input's arrays. A part that lacks one of them has NaN there, or no text. */
#pragma once

#include "bridge/input_mesh.h"

/* Adds the numeric arrays of all parts, and a region for each named block. */
strata_status input_add_arrays(const input_mesh *mesh, strata_domain *domain, strata_error *error);

/* Adds the parts' cell arrays of text to a grid whose cells come from the cells `sources` of the input. */
strata_status input_pass_texts(vtkDataObject *parts, const int *sources, vtkDataObject *grid,
                               strata_error *error);
