/* The start mesh: a domain as a checked, conforming triangulation of its plane. build.h makes it, and
 * locate.h finds points in it. */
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

void start_free(start_mesh *mesh);

static inline start_triangle unlinked_triangle(int a, int b, int c, int cell) {
  return (start_triangle){{a, b, c}, cell, {-1, -1, -1}, {-1, -1, -1}};
}

/* Makes triangle t the neighbour of those that were linked before it. `sides` starts empty. */
strata_status link_triangle(start_triangle *all, int t, map *sides);

/* A cell array's value on a triangle, or on one of its edges if `edge` is not -1. There the value of a line
 * comes first, unless it is zero. */
double start_cell_value(const start_mesh *mesh, const strata_array *array, int component, int triangle,
                        int edge);

/* A column of `rows`, linear on the triangle, at a point given in its reference coordinates. */
double start_point_value(const start_mesh *mesh, int column, int triangle, vec2 reference);

static inline vec2 start_corner(const start_mesh *mesh, int triangle, int corner) {
  return mesh->points.at[mesh->triangles.at[triangle].v[corner]];
}

static inline affine_map start_map(const start_mesh *mesh, int t) {
  return affine_of(start_corner(mesh, t, 0), start_corner(mesh, t, 1), start_corner(mesh, t, 2));
}

static inline vec2 start_centroid(const start_mesh *mesh, int triangle) {
  const affine_map f = start_map(mesh, triangle);
  return affine_point(&f, CENTROID);
}

static inline double start_edge_length(const start_mesh *mesh, int triangle, int edge) {
  return distance(start_corner(mesh, triangle, edge), start_corner(mesh, triangle, next3(edge)));
}

static inline double *start_row(const start_mesh *mesh, int point) {
  return mesh->rows.at + (ptrdiff_t)point * mesh->width;
}
