/* Joins the parts of the input edge to edge, not point to point, so that a slit which crosses a seam stays
 * open. */
#pragma once

#include "bridge/input_mesh.h"

/* Makes parts that meet along an edge share its points. Points that are doubled within a part stay apart. */
strata_status input_join_parts(input_mesh *mesh, strata_error *error);
