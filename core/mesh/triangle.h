/* One triangle of any mesh, as an integral over it or its edges needs it. */
#pragma once

#include "domain/start.h"

enum { NO_TRIANGLE = -1, NO_VERTEX = -1 };

/* For each edge of a triangle, two bits: 1 + the edge of its root that it lies on, or 0. */
typedef uint8_t edge_tags;

/* The edge of its root that an edge of a triangle lies on, or -1. */
static inline int tagged_edge(edge_tags tags, int edge) { return (tags >> 2 * edge & 3) - 1; }
static inline edge_tags tag_of(int edge, int root_edge) { return (edge_tags)((root_edge + 1) << 2 * edge); }

/* Of a child as in affine_child. */
static inline edge_tags child_tags(edge_tags tags, int child) {
  return (edge_tags)(child == 0 ? (tags >> 2 & 3) | (tags & 3) << 4 : tags >> 4 | (tags & 3) << 2);
}

typedef struct {
  vec2 corner[3]; /* anticlockwise; edge 0 is the base */
  double area;
  int root; /* the start triangle that it lies in */
  edge_tags tags;
} triangle;

static inline affine_map triangle_map(const triangle *t) {
  return affine_of(t->corner[0], t->corner[1], t->corner[2]);
}

/* An edge, as one of its two triangles has it. */
typedef struct {
  int triangle, edge;
} side;

/* Among the sides of all triangles; -1 for that of NO_TRIANGLE. */
static inline int number_of_side(side at) {
  return at.triangle == NO_TRIANGLE ? -1 : 3 * at.triangle + at.edge;
}

/* A node in the chart of a start triangle. Nodes are kept as points of the start mesh's plane, and on a
 * surface with their heights above it; else `heights` is NULL. */
static inline vec2 node_in_chart(const start_mesh *start, int root, const vec2 *points, const double *heights,
                                 int node) {
  return RARELY(heights) ? to_chart(start, root, (vec3){points[node].x, points[node].y, heights[node]})
                         : points[node];
}

/* Between the heights of a triangle's vertices, at a point in its reference coordinates. */
static inline double height_at(const double *heights, const int v[3], vec2 reference) {
  return heights[v[0]] + reference.x * (heights[v[1]] - heights[v[0]]) +
         reference.y * (heights[v[2]] - heights[v[0]]);
}
