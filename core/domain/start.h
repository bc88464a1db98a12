/* The start mesh: a domain as a checked, conforming mesh of flat triangles. build.h makes it, and locate.h
 * finds points in it.
 *
 * All refinement happens in the plane of a start triangle, its chart. In a flat domain they share one. */
#pragma once

#include "base/map.h"
#include "domain/plane.h"
#include "domain/search.h"

/* TWISTED: a surface that has one side only was cut here, and is to be tied together again. */
enum { NO_CONDITION = -1, TWISTED = -2 };

/* Of two partners, the one whose flux is reported follows the other: running against it, or along with it. */
enum { LEADS, FOLLOWS, FOLLOWS_ALONG };

/* What the form says of an edge. */
typedef struct {
  int condition;
  int partner; /* the side that it is tied to or in contact with, or -1 */
  int follows;
  int origin; /* with several fields: 1 + the side that it was when they got their conditions; else 0 */
} side_label;

/* Edge e of triangle t is the side 3t + e. */
typedef struct {
  int v[3];        /* anticlockwise */
  int cell;        /* of the domain, or -1 */
  int neighbor[3]; /* the side across each edge, or -1 on the boundary */
  int line[3];     /* the first line on each edge, or -1 */
  int chart;       /* on a surface; else -1 */
  int patch;       /* of the geometry, if it is curved; else -1 */
  int condition;   /* that holds in all of it */
  side_label label[3];
  int origin; /* as that of a label */
} start_triangle;

/* One segment of a polyline cell; or a boundary edge between the points of two cells of vertices. */
typedef struct {
  int v[2]; /* until the vertices are numbered anew; after that, only the triangles know where a line is */
  int cell;
  int next;       /* another line on the same edge, or -1 */
  int other_cell; /* of vertices, at the other end; -1 for a polyline */
} start_line;

/* A point of a cell of vertices. */
typedef struct {
  vec3 at;
  int cell;
} named_point;

/* A column of the rows had different values at points that were merged. */
typedef struct {
  int column;
  vec3 at;
} lost_jump;
typedef LIST(lost_jump) jump_list;

/* Orthonormal axes in a plane, whose point nearest to (0, 0, 0) is the origin. */
typedef struct {
  vec3 origin, axis[2];
} chart;

typedef LIST(start_triangle) triangle_list;
typedef LIST(start_line) line_list;

typedef struct {
  plane plane;
  vec2_list points; /* in `plane`; on a surface, z is in the rows */
  double_list rows; /* for each point: x, y, z, then the components of the point arrays in turn */
  int width;        /* of a row */
  triangle_list triangles;
  line_list lines;
  LIST(named_point) named_points;
  LIST(chart) charts;
  array_list arrays; /* the domain's; those on points keep their values in `rows` */
  jump_list lost_jumps;
  bool has_inner_nodes; /* the domain had cells of higher order */
  search_tree search;
} start_mesh;

void start_free(start_mesh *mesh);

static const side_label NO_LABEL = {NO_CONDITION, -1, LEADS, 0};

static inline start_triangle unlinked_triangle(int a, int b, int c, int cell) {
  return (start_triangle){
      {a, b, c}, cell, {-1, -1, -1}, {-1, -1, -1}, -1, -1, NO_CONDITION, {NO_LABEL, NO_LABEL, NO_LABEL}, 0};
}

static inline start_line line_between(int a, int b, int cell) { return (start_line){{a, b}, cell, -1, -1}; }

/* ---- Sides ---- */

static inline int side_count(const start_mesh *mesh) { return 3 * (int)mesh->triangles.count; }
static inline int side_across(const start_mesh *mesh, int side) {
  return mesh->triangles.at[side / 3].neighbor[side % 3];
}
static inline side_label *label_of(const start_mesh *mesh, int side) {
  return &mesh->triangles.at[side / 3].label[side % 3];
}

/* End 0 is where it starts. */
static inline int side_vertex(const start_mesh *mesh, int side, int end) {
  return mesh->triangles.at[side / 3].v[end ? next3(side % 3) : side % 3];
}

/* ---- Values ---- */

/* A cell array's value on a triangle, or on one of its edges if `edge` is not -1. There the value of a line
 * comes first, unless it is zero. */
double start_cell_value(const start_mesh *mesh, const strata_array *array, int component, int triangle,
                        int edge);

/* The first value other than zero among the polylines on a side, and the named points at both its ends too if
 * `with_points`; else 0. */
double start_line_value(const start_mesh *mesh, const strata_array *array, int component, int side,
                        bool with_points);

/* A column of `rows`, linear on the triangle, at a point given in its reference coordinates. */
double start_point_value(const start_mesh *mesh, int column, int triangle, vec2 reference);

static inline double *start_row(const start_mesh *mesh, int point) {
  return mesh->rows.at + (ptrdiff_t)point * mesh->width;
}

/* ---- Positions, in the core's coordinates, and points of charts ---- */

static inline vec3 start_position(const start_mesh *mesh, int point) {
  return mesh->plane.surface ? vec3_of(start_row(mesh, point)) : lifted(mesh->points.at[point]);
}

static inline vec3 side_end(const start_mesh *mesh, int side, int end) {
  return start_position(mesh, side_vertex(mesh, side, end));
}

static inline vec2 to_chart(const start_mesh *mesh, int triangle, vec3 position) {
  if (!mesh->plane.surface) return flattened(position);
  const chart *c = &mesh->charts.at[mesh->triangles.at[triangle].chart];
  return (vec2){inner3(position, c->axis[0]), inner3(position, c->axis[1])};
}

static inline vec3 from_chart(const start_mesh *mesh, int triangle, vec2 point) {
  if (!mesh->plane.surface) return lifted(point);
  const chart *c = &mesh->charts.at[mesh->triangles.at[triangle].chart];
  return advanced3(advanced3(c->origin, point.x, c->axis[0]), point.y, c->axis[1]);
}

static inline vec2 start_corner(const start_mesh *mesh, int triangle, int corner) {
  return to_chart(mesh, triangle, start_position(mesh, mesh->triangles.at[triangle].v[corner]));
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

/* In the chart of its triangle. */
static inline vec2 along_side(const start_mesh *mesh, int side, double t) {
  return between(start_corner(mesh, side / 3, side % 3), start_corner(mesh, side / 3, next3(side % 3)), t);
}

static inline point_text describe_side(const start_mesh *mesh, int side) {
  return describe_position(&mesh->plane, between3(side_end(mesh, side, 0), side_end(mesh, side, 1), 0.5));
}

/* Whether some array could tell a cell of the input from the others. */
static inline bool carries_a_value(const start_mesh *mesh, int cell) {
  for (ptrdiff_t i = 0; i < mesh->arrays.count; i++)
    if (mesh->arrays.at[i].place == STRATA_ON_CELLS && fabs(array_value(&mesh->arrays.at[i], cell, 0)) > 0)
      return true;
  return false;
}

static inline point_text describe_vertex(const start_mesh *mesh, int point) {
  return describe_position(&mesh->plane, start_position(mesh, point));
}
