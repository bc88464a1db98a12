/* The first step toward a start mesh: a domain's cells as triangles and lines that are not yet linked. */
#pragma once

#include "domain/start.h"

/* Fits the plane, projects the points onto it and copies the arrays. */
strata_status import_points(start_mesh *mesh, const strata_domain *domain, strata_error *error);

/* Triangulates polygons and strips between their own corners, and cuts polylines into segments. */
strata_status import_cells(start_mesh *mesh, const strata_domain *domain, strata_error *error);

/* Of a line or a vertex that has a name or a value, and that import_cells has left out. */
strata_status warn_of_cells_off_the_plane(const start_mesh *mesh, const strata_domain *domain,
                                          warning_list *warnings);
