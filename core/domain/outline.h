/* Finds what a set of lines encloses. */
#pragma once

#include "domain/mesher.h"

enum { HOLE = -2 }; /* as the `cell` of a seed */

/* Fills closed lines with triangles between their own points. Where `seeds` is NULL, nested outlines make
 * holes in turn. With seeds, lines may cross, all that is enclosed is filled, and each seed gives its `cell`
 * to the piece around it, or makes it a hole. */
strata_status fill_outline(start_mesh *mesh, const seed_list *seeds, warning_list *warnings,
                           strata_error *error);
