/* A hierarchy only grows. So a mesh is coarsened by growing another that leaves some divisions out. */
#pragma once

#include "mesh/hierarchy.h"

/* Allocates a hierarchy of bisections with nodes of that degree. Each of `leaves`, which are all of
 * `model`'s, is so many generations finer in it as `gain` says: a negative gain holds as far as the
 * neighbours agree. If that is NULL, it has the same leaves in the same order. */
strata_status hierarchy_rebuild(hierarchy **rebuilt, const hierarchy *model, const leaf_mesh *leaves,
                                const int *gain, int degree);

/* Frees one that was allocated, and forgets it. */
void hierarchy_destroy(hierarchy **mesh);
