/* The start mesh: a domain as a checked, conforming triangulation of its plane. */
#pragma once

#include "base/map.h"
#include "domain/plane.h"
#include "domain/search.h"

/* Edge e of triangle t is the side 3t + e. */
typedef struct {
  int v[3];        /* anticlockwise */
  int cell;        /* of the domain, or -1 */
  int neighbor[3]; /* the side across each edge, or -1 on the boundary */
  int line[3];     /* the first line on each edge, or -1 */
} start_triangle;

/* One segment of a polyline cell. */
typedef struct {
  int v[2]; /* until the vertices are numbered anew; after that, only the triangles know where a line is */
  int cell;
  int next; /* another line on the same edge, or -1 */
} start_line;

typedef LIST(start_triangle) triangle_list;
typedef LIST(start_line) line_list;

typedef struct {
  plane plane;
  vec2_list points;
  double_list rows; /* for each point: x, y, z, then the components of the point arrays in turn */
  int width;        /* of a row */
  triangle_list triangles;
  line_list lines;
  array_list arrays; /* the domain's; those on points keep their values in `rows` */
  search_tree search;
} start_mesh;

typedef enum { MERGE_AUTO, MERGE_ON, MERGE_OFF } merge_policy;

/* Repairs what has one obvious repair, with a warning, and refuses the rest by name. */
strata_status start_build(start_mesh *mesh, const strata_domain *domain, merge_policy merge, bool remesh,
                          warning_list *warnings, strata_error *error);
void start_free(start_mesh *mesh);

/* Meshes the domain anew from the corners of its boundary and its regions. `detail`, which must be all zeros,
 * gets the points and triangles that it had. */
strata_status start_coarsen(start_mesh *mesh, start_mesh *detail, warning_list *warnings,
                            strata_error *error);

/* For a mesh that is put together by hand: joins triangle t to those that were linked before it, and makes
 * the search tree once all are there. `sides` starts empty. */
strata_status link_triangle(start_triangle *all, int t, map *sides);
strata_status build_search(start_mesh *mesh);

/* The triangle that the point is deepest in, or -1 if it is in none, even by rounding. */
int start_locate(const start_mesh *mesh, vec2 point);

/* The same for a point of the domain meshed anew, whose boundary may have moved a little. `guess` is a
 * triangle nearby, or -1. */
int start_locate_remeshed(const start_mesh *mesh, vec2 point, int guess);

/* A cell array's value on a triangle, or on one of its edges if `edge` is not -1. There the value of a line
 * comes first, unless it is zero. */
double start_cell_value(const start_mesh *mesh, const strata_array *array, int component, int triangle,
                        int edge);

/* A column of `rows`, linear on the triangle, at a point given in its reference coordinates. */
double start_point_value(const start_mesh *mesh, int column, int triangle, vec2 reference);

static inline vec2 start_corner(const start_mesh *mesh, int triangle, int corner) {
  return mesh->points.at[mesh->triangles.at[triangle].v[corner]];
}

static inline frame start_frame(const start_mesh *mesh, int t) {
  return frame_of(start_corner(mesh, t, 0), start_corner(mesh, t, 1), start_corner(mesh, t, 2));
}

static inline vec2 start_centroid(const start_mesh *mesh, int triangle) {
  const frame f = start_frame(mesh, triangle);
  return frame_point(&f, (vec2){1.0 / 3, 1.0 / 3});
}

static inline double start_edge_length(const start_mesh *mesh, int triangle, int edge) {
  return distance(start_corner(mesh, triangle, edge), start_corner(mesh, triangle, next3(edge)));
}

static inline double *start_row(const start_mesh *mesh, int point) {
  return mesh->rows.at + (ptrdiff_t)point * mesh->width;
}
