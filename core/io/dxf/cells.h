/* A meshed drawing as a domain. */
#pragma once

#include "io/dxf/fill.h"

/* Adds the triangles, a line or a Lagrange curve for each piece beside them, the points, and then an array
 * for each layer that names any of these. */
strata_status add_drawing(strata_domain *domain, const network *net, const area_table *areas,
                          const meshing *mesh);
