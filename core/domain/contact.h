/* Where triangles touch without sharing an edge. */
#pragma once

#include "domain/merge.h"

/* Warns of slits, divides triangles at hanging nodes, refuses overlaps, and leaves the search tree built. The
 * triangles must be connected, so that any such place involves one on the boundary. */
strata_status check_contacts(start_mesh *mesh, const int *canonical, merge_policy merge,
                             warning_list *warnings, strata_error *error);

/* On a surface whose vertices are numbered: warns if the boxes around two of its pieces meet. */
strata_status warn_of_touching_pieces(const start_mesh *mesh, warning_list *warnings);
