/* A fan can only be solved if R(psi) = 0 for its hat function. The algebraic error and that of quadrature
 * leave a surplus, which is led away along a spanning forest of the fans, to where v is held or absorbed.
 *
 * The forest grows breadth first, and through good conductors before poor ones. A floating conductor is one
 * node of it. */
#pragma once

#include "bound/hybrid.h"

/* How a node's surplus reaches its parent: from one corner to another of the same leaf, or across a contact.
 */
typedef struct {
  int from, to; /* `to` is -1 at a root */
} drain;

/* A tree whose root is no sink. Its total surplus goes round a loop on which v changes sign, or into a weak c
 * or alpha, or else it is taken off the source. */
typedef struct {
  int first;    /* of its nodes, which follow each other */
  int odd_side; /* that closes such a loop, or -1 */
  double absorption, area;
} basin;

typedef struct {
  const broken_space *space;
  const floors *least;
  const hybrid_elements *elements;
  LIST(drain) of_node; /* parents come first */
  LIST(basin) basins;
  int *node;        /* of each corner */
  int8_t *polarity; /* of each corner: the sign of v there, if it is positive at the root */
  double *flow;     /* for each side, as patches.h takes it */
} drainage;

/* The caller has set the first three. */
strata_status drainage_init(drainage *dr);
void drainage_free(drainage *dr);

typedef struct {
  double effort;   /* roughly the energy that the flows add to the fluxes */
  double contacts; /* the energy of what crosses contacts */
  double absorbed; /* the energy of what the basins absorb */
} drain_cost;

/* Sets the flows for a residual. With `settle`, it also takes out of the moments what does not go by them. */
strata_status drain_residual(drainage *dr, residual *r, bool settle, drain_cost *cost);
