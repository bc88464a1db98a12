/* The registry of marking strategies: which cells a step divides. Each is a file in markings/.
 *
 * A strategy sees a flat mesh and an array of indicators, so it serves every division and discretization. */
#pragma once

#include "adapt/singular.h"

typedef struct {
  double size;      /* what strategies rank by, in the indicator's own norm */
  double squared;   /* the squared error in the energy norm */
  double pair_mean; /* the mean of the squared hierarchical indicators of the pair that would be divided */
} leaf_indicator;

typedef struct {
  leaf_mesh *leaves;        /* all of the present mesh */
  const leaf_indicator *at; /* for each */
  double order;             /* where the solution is smooth, `size` is proportional to h^order */
  bool dear;                /* a solve is, so a step should do as much as can be foreseen */
} indicator_field;

typedef struct marker marker;

typedef struct {
  const char *name;
  strata_status (*refine)(marker *m, const indicator_field *found);
  bool ignores_indicators; /* so it goes on when they vanish */
  bool needs_energy;       /* it takes the indicators for shares of the error in the energy norm */
} marking_strategy;

/* The strategies in turn, the default first; NULL after the last. */
const marking_strategy *marking_at(int index);

/* A strategy at work on a mesh. The caller sets the first four; the rest starts as zeros. */
struct marker {
  const marking_strategy *strategy;
  hierarchy *mesh;
  double threshold; /* 0 for the best */
  double bulk_fraction;

  /* What it has learnt from earlier steps. */
  vertex_rates vertices;
  double_list remembered; /* by `extrapolation`: the last indicator of each cell, or 0 */

  /* Of the present step. */
  int nodes;        /* that `growth` is to reach */
  double enough;    /* the factor on the error that would meet the tolerance, or 0 */
  bool may_lower;   /* degrees */
  bool new_degrees; /* it has changed some */
  double predicted; /* the factor on the error, or NaN for that of the optimal rate */
  bool unfinished;  /* the phase needs another step, after a solve */
};

void marker_free(marker *m);

/* Call it before each step. */
void marker_begin_step(marker *m, int nodes);

strata_status refine_by_growth(marker *m, const indicator_field *found);
strata_status refine_uniformly(marker *m, const indicator_field *found);
strata_status refine_in_bulk(marker *m, const indicator_field *found);
strata_status refine_above_threshold(marker *m, const indicator_field *found);
strata_status refine_by_extrapolation(marker *m, const indicator_field *found);
strata_status refine_by_wee(marker *m, const indicator_field *found);
strata_status refine_by_ace(marker *m, const indicator_field *found);
strata_status refine_by_modified_wee(marker *m, const indicator_field *found);
strata_status refine_by_modified_ace(marker *m, const indicator_field *found);
