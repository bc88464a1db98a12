/* The arrays of the parts. A part that lacks one of them has NaN there. */
#pragma once

#include "grid/mesh.h"

/* Adds the arrays of all parts, and a region for each name of a part. */
strata_status add_part_arrays(const joined_mesh *mesh, strata_domain *domain);
