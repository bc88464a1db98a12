/* Point location in a flat start mesh. geometry/locate.h follows curves and surfaces. */
#pragma once

#include "domain/start.h"

/* Makes the search tree that the others need. A mesh from build.h has it. */
strata_status build_search(start_mesh *mesh);

/* The triangle that the point is deepest in, or -1 if it is in none, even by rounding. */
int start_locate(const start_mesh *mesh, vec2 point);

/* The same for a point of the domain meshed anew, whose boundary may have moved a little. `guess` is a
 * triangle nearby, or -1. */
int start_locate_remeshed(const start_mesh *mesh, vec2 point, int guess);
