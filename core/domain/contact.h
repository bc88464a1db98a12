/* Where triangles touch without sharing an edge. */
#pragma once

#include "domain/merge.h"

/* Warns of slits, divides triangles at hanging nodes, refuses overlaps, and leaves the search tree built. The
 * triangles must be connected, so that any such place involves one on the boundary. */
strata_status check_contacts(start_mesh *mesh, const int *canonical, merge_policy merge,
                             warning_list *warnings, strata_error *error);
