/* Carrying a solution from an earlier state of a hierarchy to its leaves, by interpolation. */
#pragma once

#include "mesh/hierarchy.h"

/* Replaces u, which has an entry for each node of the earlier state. */
strata_status transfer(const hierarchy *mesh, extent earlier, const leaf_mesh *leaves, double_list *u);
