/* The leaves of the present mesh, and how a test function v passes from one to the next.
 *
 * Edge e of leaf k is the side 3k + e, and the corner that it starts at has the same number. */
#pragma once

#include "bound/modes.h"
#include "fem/nodal_view.h"

typedef struct {
  int other;   /* the side across, its periodic partner or the one in contact with it; or -1 */
  int8_t sign; /* v = sign v on the other */
  bool along;  /* they run the same way */
  bool contact;
  bool held; /* v is 0 here, or the one constant of a floating conductor */
} joint;

/* The squared remainder of the data on one leaf that quadrature need not resolve. Where they are rough, its
 * errors can have one sign on all leaves, and add up as they are and not by their squares. */
typedef struct {
  double smooth, rough;
} negligible_error;

typedef struct {
  const discretization *d;
  const linear_operator *a;
  const modal_tables *tables;
  int degree, threads;
  negligible_error negligible;
  leaf_mesh leaves;
  joint *sides;
  tie *conductor; /* for each node, if something floats: the master of its conductor, or -1 */
} broken_space;

/* The caller has set the first three. `scale` is that of the error. */
strata_status space_init(broken_space *space, double scale);
void space_free(broken_space *space);

static inline int corner_node(const broken_space *space, int corner) {
  return leaf_nodes(&space->leaves, corner / 3)[corner % 3];
}

/* The master of the floating conductor that a corner touches, or -1. */
static inline int conductor_at(const broken_space *space, int corner) {
  return space->conductor ? space->conductor[corner_node(space, corner)].master : -1;
}

static inline const boundary_condition *region_of(const broken_space *space, int leaf) {
  return condition_in(space->d->form, space->leaves.at[leaf].root);
}

/* A function W that may jump across open sides. It takes no part in what a condition does on those. */
typedef struct {
  double *values; /* at the nodes of each leaf in turn */
  bool *open;     /* for each side */
} broken_function;

/* As zeros. */
strata_status broken_init(broken_function *w, const broken_space *space);
void broken_free(broken_function *w);

/* ---- Fans: the corners around a vertex, up to the sides that are held, in contact or on the boundary ----
 */

/* A corner has two spokes: 0 is the side that starts there, and 1 the one that ends there. */
typedef struct {
  int corner;
  int8_t entry; /* the spoke that it shares with the blade before it */
  int8_t sign;  /* of v here, if it is positive on the first */
} blade;

typedef struct {
  LIST(blade) blades;
  int closure; /* 0 if it is open; else the sign with which it comes back to the first spoke */
} fan;

static inline int spoke_side(int corner, int spoke) {
  return spoke ? corner - corner % 3 + previous3(corner % 3) : corner;
}

/* The one beyond its other spoke, which has that joint. */
static inline blade next_blade(const joint *j, blade at) {
  const int end = j->along ? !at.entry : at.entry;
  return (blade){end_corner(j->other, end), (int8_t)end, (int8_t)(at.sign * j->sign)};
}

/* Lists the fan of a corner, in place of what `f` held. */
strata_status walk_fan(const broken_space *space, int corner, fan *f);
