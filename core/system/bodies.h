/* The connected pieces of the domain, and the rigid motions that their conditions leave to those of a solid.
 *
 * Such a body has a solution only if its loads do no work on those motions. A few entries are pinned, at the
 * values for which the mean of u along each motion is zero. What quadrature leaves of the work is taken off
 * the force. */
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

/* Sets its relief, and the bodies' imbalance. */
strata_status balance_bodies(body_table *bodies, discrete_problem *d, strata_error *error);

/* Moves the pins by the rigid motion that takes the mean out of its solution. */
strata_status centre_bodies(const body_table *bodies, discrete_problem *d);

/* A body on which no entry of some field is fixed, or NULL. */
const body *find_unheld(const body_table *bodies, const discrete_problem *d, int *field);
