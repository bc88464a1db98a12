/* The steps from a domain to a start mesh, in the order in which start_build takes them. */
#pragma once

#include "domain/start.h"

static inline start_triangle loose_triangle(int a, int b, int c, int cell) {
  return (start_triangle){{a, b, c}, cell, {-1, -1, -1}, {-1, -1, -1}};
}

/* cells.c: the plane, the points and the arrays; then the cells as loose triangles and lines. */
strata_status take_points(start_mesh *mesh, const strata_domain *domain, strata_error *error);
strata_status take_cells(start_mesh *mesh, const strata_domain *domain, strata_error *error);

/* merge.c: twin[p] is the first point at the place of point p. Merging makes it stand for p. */
double merge_tolerance(const start_mesh *mesh);
strata_status find_twins(const start_mesh *mesh, int **twin);
strata_status merge_points(start_mesh *mesh, const int *twin, merge_policy merge);

/* junctions.c: divides each line at the ends of others that lie on it, within rounding; and counts the
 * different lines that end at each point. */
strata_status split_at_junctions(const vec2_list *points, line_list *lines, double tolerance);
strata_status count_branches(const start_mesh *mesh, int **branches);

/* junctions.c: makes one line of each straight run that nothing else meets. */
strata_status join_straight_lines(const vec2_list *points, line_list *lines);

/* merge.c: a slice through a node of a 3-D mesh leaves edges and heights that are only rounding, whose
 * triangles face either way. This is their size at a point whose longest edge is given. */
double noise_at(const start_mesh *mesh, int point, double longest);
strata_status close_short_edges(start_mesh *mesh, const int *twin, bool for_mesher);

/* outline.c: fills closed lines with triangles between their own points. Without seeds, nested outlines make
 * holes in turn. With seeds, lines may cross, all that is enclosed is filled, and each seed gives its `cell`
 * to the piece around it, or makes it a hole. */
enum { HOLE = -2 };
typedef struct {
  vec2 at;
  int cell;
} seed;
typedef LIST(seed) seed_list;
strata_status fill_outline(start_mesh *mesh, const seed_list *seeds, warning_list *warnings,
                           strata_error *error);

/* connect.c */
bool has_area(const start_mesh *mesh, int triangle);
strata_status orient_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error);
strata_status attach_lines(start_mesh *mesh, const int *twin);
strata_status warn_of_idle_lines(const start_mesh *mesh, warning_list *warnings);
strata_status connect_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error);

/* contact.c: slits, hanging nodes and overlaps, where triangles touch without sharing an edge. */
strata_status check_contacts(start_mesh *mesh, const int *twin, merge_policy merge, warning_list *warnings,
                             strata_error *error);

/* connect.c: one point for each fan of triangles, and no others. Pieces that touch in a point come apart,
 * because nothing can flow through a point. */
strata_status number_vertices(start_mesh *mesh);

/* remesh.c: new triangles with good angles between the boundary, the lines and the borders of regions. It
 * keeps all points, all on those borders, or only where the borders bend. `old`, unless NULL, gets what the
 * mesh had. */
typedef enum { KEEP_POINTS, KEEP_BORDERS, KEEP_CORNERS } keeping;
strata_status remesh_inside(start_mesh *mesh, keeping keep, start_mesh *old, warning_list *warnings,
                            strata_error *error);

/* start.c: all the steps, for an outline with seeds. */
strata_status start_from_outline(start_mesh *mesh, const strata_domain *domain, const seed_list *seeds,
                                 strata_error *error);
