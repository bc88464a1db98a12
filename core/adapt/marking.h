/* Marking rules: which triangles a phase divides. */
#pragma once

#include "adapt/refiner.h"

typedef struct {
  double growth;
  int max_unknowns;
} marking_goal;

typedef struct {
  const char *name;
  strata_status (*refine)(refiner *r, const marking_goal *goal, strata_error *error);
  bool ignores_indicators; /* so it goes on when they vanish */
} marking_rule;

/* The rules in turn, the default first; NULL after the last. */
const marking_rule *marking_at(int index);

/* One refinement phase. Afterwards the space is ready to be solved. */
strata_status refine(const marking_rule *rule, refiner *r, const marking_goal *goal, strata_error *error);

strata_status refine_by_growth(refiner *r, const marking_goal *goal, strata_error *error);
strata_status refine_uniformly(refiner *r, const marking_goal *goal, strata_error *error);
