/* The connected pieces of the domain, and the rigid motions that their conditions leave to those of a solid.
 * One entry is pinned for each such motion. */
#pragma once

#include "system/discrete.h"

/* The shifts along x and y, and the turn about the body's centre that moves its farthest point by 1. */
enum { MOTIONS = 3 };

typedef struct {
  int vertex; /* one of its own, in the start mesh */
  vec2 centre;
  double radius;
  int free;                        /* so many combinations of the motions ... */
  double motion[MOTIONS][MOTIONS]; /* ... are these */
  int pin[MOTIONS];                /* an index for each */
  double imbalance;                /* the work of its loads, as a share of that of their magnitudes */
  vec2 net_force;
  double net_moment; /* about the origin */
} body;

/* All zeros is an empty one. */
typedef struct {
  LIST(body) all;
  int *of_vertex; /* of the start mesh */
  int free;       /* motions in all */
} body_table;

/* On the start mesh, once the problem has its constraints. */
strata_status find_bodies(body_table *bodies, const discrete_problem *d, strata_error *error);
void bodies_free(body_table *bodies);

/* Sets the problem's pins, unless it has them. */
strata_status pin_bodies(const body_table *bodies, discrete_problem *d);

/* A body on which no entry of some field is fixed, or NULL. */
const body *find_unheld(const body_table *bodies, const discrete_problem *d, int *field);

static inline body *body_of(const body_table *bodies, const start_mesh *start, int root) {
  return &bodies->all.at[bodies->of_vertex[start->triangles.at[root].v[0]]];
}

/* Component `field` of each motion at a point. */
static inline void motions_at(const body *b, vec2 point, int field, double z[MOTIONS]) {
  const vec2 arm = times(1 / b->radius, minus(point, b->centre));
  z[0] = field == 0;
  z[1] = field == 1;
  z[2] = field ? arm.x : -arm.y;
}

static inline double free_motion_at(const body *b, int k, vec2 point, int field) {
  double z[MOTIONS];
  motions_at(b, point, field, z);
  return dot(MOTIONS, b->motion[k], z);
}
