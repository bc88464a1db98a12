/* Marking rules: which triangles a phase divides. */
#pragma once

#include "adapt/refiner.h"

typedef struct {
  int nodes;        /* that `growth` is to reach */
  double threshold; /* 0 for the best */
  double bulk_fraction;
} marking_goal;

typedef struct {
  const char *name;
  strata_status (*refine)(refiner *r, const marking_goal *goal, strata_error *error);
  bool ignores_indicators; /* so it goes on when they vanish */
  bool needs_energy;       /* it takes the indicators for shares of the error in the energy norm */
} marking_strategy;

/* The rules in turn, the default first; NULL after the last. */
const marking_strategy *marking_at(int index);

/* One step of refinement. Afterwards the space is ready to be solved, unless nothing could be divided. */
strata_status refine(const marking_strategy *rule, refiner *r, const marking_goal *goal, strata_error *error);

strata_status refine_by_growth(refiner *r, const marking_goal *goal, strata_error *error);
strata_status grow_by_a_step(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_uniformly(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_in_bulk(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_above_threshold(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_by_extrapolation(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_by_wee(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_by_ace(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_by_modified_wee(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_by_modified_ace(refiner *r, const marking_goal *goal, strata_error *error);
