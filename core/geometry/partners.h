/* Finding the partner of each side that has a given condition.
 *
 * If some of those sides follow, a translation or a rotation takes them to the others. If none does they are
 * lips, and each lies on another. */
#pragma once

#include "geometry/geometry.h"

/* Divides the sides where the others have a vertex. */
strata_status match_vertices(start_mesh *mesh, int condition);

/* After that, for all conditions. Of two lips, the one follows that faces toward +x, or else +y; or that
 * faces outward, if they are closed. */
strata_status link_partners(const geometry *g, int condition, strata_error *error);
