/* Divides every triangle. */
#include "adapt/marking.h"

strata_status refine_uniformly(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  const int_list *leaves = &r->space->mesh.leaves;
  r->chosen.count = 0;
  TRY(APPEND(r->chosen, leaves->at, leaves->count));
  return refiner_divide_chosen(r, INT_MAX, error);
}
