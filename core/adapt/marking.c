#include "adapt/marking.h"

static const marking_rule RULES[] = {{"growth", refine_by_growth, false},
                                     {"uniform", refine_uniformly, true}};

const marking_rule *marking_at(int index) {
  return index >= 0 && index < COUNT_OF(RULES) ? &RULES[index] : NULL;
}

strata_status refine(const marking_rule *rule, refiner *r, const marking_goal *goal, strata_error *error) {
  const int first = r->settled;
  TRY(rule->refine(r, goal, error));
  TRY(tree_list_leaves(&r->space->mesh));
  return space_load(r->space, first, error);
}
