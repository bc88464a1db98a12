/* CGAL's constrained Delaunay triangulation and its refinement, behind one C function. */
#pragma once

#include "domain/start.h"

/* A point that stands for the piece around it. */
typedef struct {
  vec2 at;
  int cell;
} seed;
typedef LIST(seed) seed_list;

/* The lines cut the plane into pieces. A piece's depth is the fewest lines between it and infinity. */
typedef struct {
  int v[3];
  int piece, depth;
} meshed_triangle;

typedef struct {
  vec2_list added; /* new points, numbered on from the given ones */
  LIST(meshed_triangle) triangles;
  line_list edges;      /* the parts of each line, in its direction; `cell` is the line's number */
  int_list seed_pieces; /* 0 is the outside */
  bool unfinished;      /* good angles would have taken too many points, or more precision */
} meshing;

/* Triangulates the ends of the lines so that every line is made of edges. Points are added where lines cross,
 * and a line of no length is just a point.
 * With `refine`, only the pieces to the left of a line are kept, and more points give them good angles. */
strata_status mesher_run(const vec2_list *points, const line_list *lines, const seed_list *seeds, bool refine,
                         meshing *result, strata_error *error);

static inline void meshing_free(meshing *result) {
  free(result->added.at);
  free(result->triangles.at);
  free(result->edges.at);
  free(result->seed_pieces.at);
}
