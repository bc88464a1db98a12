/* From unlinked triangles to a mesh: orientation, lines on edges, neighbours, vertices. `canonical` is as in
 * merge.h. */
#pragma once

#include "domain/start.h"

/* Whether the triangle is higher than the rounding of its corners. */
bool has_area(const start_mesh *mesh, int triangle);

/* Turns all triangles anticlockwise, and drops those of no area with a warning. */
strata_status orient_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error);

/* Sets the `line` of each edge. A line on points that triangles use names the edge between just those points,
 * so the lips of a slit can differ. A line on points of its own names whichever edges are at its place. */
strata_status attach_lines(start_mesh *mesh, const int *canonical);

/* Gives each boundary edge a line for each pair of named points at its ends. */
strata_status attach_node_sets(start_mesh *mesh, const int *canonical);

/* Warns of a line that has a value but lies on no edge: a boundary condition on it would have no effect. */
strata_status warn_of_unattached_lines(const start_mesh *mesh, warning_list *warnings);

/* Sets the neighbours. Drops repeated triangles with a warning, and refuses two on the same side of an edge.
 */
strata_status connect_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error);

/* Ends the list of triangles after those that were kept, and warns if that drops any. */
strata_status keep_unrepeated(start_mesh *mesh, int kept, int first_cell, warning_list *warnings);

/* Leaves one point for each fan of triangles, and no others. Pieces that touch in a point come apart, because
 * nothing can flow through a point. */
strata_status number_vertices(start_mesh *mesh);
