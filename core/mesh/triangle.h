/* One triangle of any mesh, as an integral over it or its edges needs it. */
#pragma once

#include "base/affine.h"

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
