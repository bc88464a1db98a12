/* The mesh that has an allowed error with the fewest leaves: that in which all have the same.
 *
 * A bisection leaves each half 2^-(p + 1) of a leaf's squared error. */
#pragma once

#include "transient/motion.h"

/* For each leaf: its squared error as it counts now, and the same as it counts against coarsening. All zeros
 * is an empty one. */
typedef struct {
  double *squared; /* first, so that it can be SCOPED */
  double *kept;
  double sum; /* of the first */
} space_errors;

/* From the gauge, in place of what `e` held. A leaf that cannot be divided does not count. Against
 * coarsening, errors count as at a frame. */
strata_status find_space_errors(const motion *m, const yardstick *by, space_errors *e);

typedef struct {
  double allowed; /* the squared error */
  double most_unknowns;
  int most_gain;
  bool coarsens;
} sizing;

typedef struct {
  int *gain;  /* first, so that it can be SCOPED; in generations, for each leaf; NULL if no mesh is worth the
                 change */
  bool stuck; /* the error is too large, and the unknowns allow no better mesh */
} mesh_plan;

strata_status plan_mesh(const motion *m, const space_errors *e, sizing wanted, mesh_plan *plan);
