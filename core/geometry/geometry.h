/* From the plane of the start mesh, in which all refinement happens, to the user's space.
 *
 * There is one map for each start triangle, and its descendants share it. Each is affine. */
#pragma once

#include "domain/start.h"

typedef struct {
  const start_mesh *start;
  double *areas; /* of the start triangles */
  double area;   /* their sum */
} geometry;

/* The start mesh must outlive the geometry, and keep its numbering. */
strata_status geometry_init(geometry *g, const start_mesh *start);
void geometry_free(geometry *g);

/* 2^-generation times a start triangle's: exact, however small that is beside the coordinates. */
static inline double geometry_area(const geometry *g, int root, int generation) {
  const uint64_t bits = (uint64_t)(1023 - generation) << 52;
  double share;
  memcpy(&share, &bits, sizeof share);
  return share * g->areas[root];
}

/* Where a point of a start triangle lies. */
void geometry_position(const geometry *g, int root, vec2 point, double xyz[3]);

/* A vector of the plane, in space. */
static inline void geometry_vector(const geometry *g, vec2 vector, double xyz[3]) {
  const plane *p = &g->start->plane;
  for (int k = 0; k < 3; k++) xyz[k] = vector.x * p->axis[0][k] + vector.y * p->axis[1][k];
}
