#include "adapt/marking.h"

static const marking_strategy RULES[] = {{"growth", .refine = refine_by_growth},
                                         {"uniform", refine_uniformly, .ignores_indicators = true},
                                         {"bulk", .refine = refine_in_bulk},
                                         {"threshold", .refine = refine_above_threshold},
                                         {"extrapolation", .refine = refine_by_extrapolation},
                                         {"wee", refine_by_wee, .needs_energy = true},
                                         {"ace", refine_by_ace, .needs_energy = true},
                                         {"modified_wee", refine_by_modified_wee, .needs_energy = true},
                                         {"modified_ace", refine_by_modified_ace, .needs_energy = true}};

const marking_strategy *marking_at(int index) {
  return index >= 0 && index < COUNT_OF(RULES) ? &RULES[index] : NULL;
}

strata_status refine(const marking_strategy *rule, refiner *r, const marking_goal *goal,
                     strata_error *error) {
  r->first_fresh = r->forest ? 0 : r->settled;
  r->predicted = NAN;
  r->unfinished = false;
  TRY(rule->refine(r, goal, error));
  return refiner_finish(r, error);
}
