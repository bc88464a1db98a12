/* Bending a start mesh: its edges are given curves one by one, and then its triangles their patches. */
#pragma once

#include "geometry/curve.h"
#include "geometry/geometry.h"

typedef struct {
  int order, first; /* as in a patch */
} inner_nodes;

typedef struct {
  geometry *geometry;
  int_list regions; /* of borders.h */
  map edge_of;      /* from a side's two vertices to its place in `edges` */
  LIST(series) edges;
  vec3_list shifts;        /* for each vertex; empty while none has moved */
  LIST(inner_nodes) inner; /* for each triangle; empty while none has any */
} bending;

strata_status bending_init(bending *b, geometry *g);
void bending_free(bending *b);

/* Whether the side has been given a curve, be that straight. */
bool is_bent(const bending *b, int side);

/* How far the point at the fraction t of a side is to move. */
typedef vec3 (*side_offset)(void *context, int side, double t);

/* Fits so many terms, for both sides of the edge, and moves its vertices if `moves_ends`. `miss`, unless
 * NULL, is raised to the size of the last term if all were needed. */
strata_status bend_side(bending *b, int side, side_offset offset, void *context, int terms, bool moves_ends,
                        double *miss);

/* Bends a side that lies on the curve's chord. */
strata_status bend_onto(bending *b, int side, const chord_curve *curve);

/* The patch that a triangle would get now. False if it is flat. */
bool patch_of(const bending *b, int t, patch *p);

/* Makes room for the curves where they would turn a triangle inside out, or refuses them; then makes the
 * patches. */
strata_status bending_finish(bending *b, strata_error *error);
