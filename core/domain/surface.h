/* What a surface needs beyond a flat domain: a chart for each triangle, and one orientation. */
#pragma once

#include "domain/start.h"

/* The polygon runs anticlockwise in it. Its axes are zero if the polygon has no area. */
chart chart_of_polygon(const start_mesh *mesh, const int *v, int size);

/* Gives each triangle its own. */
strata_status chart_triangles(start_mesh *mesh);

/* As connect_triangles, but turns triangles over so that neighbours agree, and renews the charts. Where that
 * cannot be done, as on a Moebius strip, it leaves TWISTED sides. */
strata_status connect_surface(start_mesh *mesh, warning_list *warnings, strata_error *error);
