/* Joins the parts of the input edge to edge, not point to point, so that a slit which crosses a seam stays
 * open. */
#pragma once

#include "grid/mesh.h"

/* Fills `same`, so that parts which meet along an edge share its points. Points that are doubled within a
 * part stay apart, unless ghost cells show that it was put together from pieces. */
strata_status join_parts(joined_mesh *mesh);
