/* The triangles of the divisions that have no tree of pairs (Mitchell 1989, section 2).
 *
 * Triangles and vertices are only ever appended, so each earlier mesh is a prefix. The start mesh's come
 * first. A leaf may have a hanging vertex on one edge, and then stands for its two green halves. They are not
 * stored, so they are undone by the time that the leaf is divided. */
#pragma once

#include <limits.h>

#include "mesh/division.h"

typedef struct {
  int v[3]; /* anticlockwise; after a bisection the newest is last */
  int root, parent;
  int child;           /* the first, or NO_TRIANGLE */
  uint16_t generation; /* how often the root's area has been halved */
  uint8_t children;
  int16_t root_edge[3]; /* that each edge lies on, or -1 */
} forest_triangle;

typedef struct forest {
  const division_kind *kind;
  const start_mesh *start;
  LIST(forest_triangle) triangles;
  vec2_list points;
  double_list heights; /* on a surface */
  int_list ends;       /* two for each vertex: of the edge that it halves, or NO_VERTEX */
  map midpoints;       /* edge -> vertex */
  map owners;          /* directed edge -> the last triangle that got it */
  int boundary_edges, start_boundary_edges;
  int first_new;    /* the first triangle of this round of divisions */
  int_list waiting; /* leaves that may have become nonconforming */
} forest;

/* The start mesh must outlive the forest. */
strata_status forest_init(forest *f, const division_kind *kind, const start_mesh *start);
void forest_free(forest *f);

/* Divides a leaf, and then all that conformity asks for. */
strata_status forest_divide(forest *f, int t);

/* ---- What the divisions are made of ---- */

/* A part of a triangle by its corners: 0 to 2 are the triangle's own, and 3 + e is the midpoint of edge e. */
typedef struct {
  int corner[3];
} part;

static inline part half_beside(int edge, int which) {
  return which ? (part){{previous3(edge), edge, 3 + edge}} : (part){{next3(edge), previous3(edge), 3 + edge}};
}

/* Its midpoints must exist. */
forest_triangle forest_part(const forest *f, int t, part corners, int generations);

/* Gives a leaf those parts as its children. */
strata_status forest_split(forest *f, int t, int count, const part *parts);

static inline strata_status forest_bisect(forest *f, int t, int edge) {
  return forest_split(f, t, 2, (part[]){half_beside(edge, 0), half_beside(edge, 1)});
}

static inline int forest_midpoint(const forest *f, int a, int b) {
  return map_get(&f->midpoints, edge_key(a, b));
}

/* The vertex that halves an edge of a triangle, or NO_VERTEX. */
static inline int hanging_on(const forest *f, int t, int edge) {
  return forest_midpoint(f, f->triangles.at[t].v[edge], f->triangles.at[t].v[next3(edge)]);
}

static inline vec2 forest_corner(const forest *f, const forest_triangle *t, int corner) {
  return node_in_chart(f->start, t->root, f->points.at, f->heights.at, t->v[corner]);
}

bool has_hanging_vertex(const forest *f, int t);

/* Of edges that are equal but for rounding, the first. */
int longest_edge_of(const forest *f, const forest_triangle *t);
