/* Dirichlet conditions on the nodes of a mesh. */
#pragma once

#include "fem/edge.h"

/* Sets u to g at the nodes on the Dirichlet edges of those leaves, and marks them as fixed. Where two
 * conditions meet, the earlier one sets the vertex. */
strata_status impose_dirichlet(const weak_form *form, const leaf_mesh *leaves, double *u, uint8_t *fixed,
                               strata_error *error);
