/* Divides every triangle. */
#include "adapt/marking.h"

strata_status refine_uniformly(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  const int_list *leaves = &r->space->mesh.leaves;
  TRY(RESIZE(r->chosen, leaves->count));
  for (ptrdiff_t i = 0; i < leaves->count; i++) r->chosen.at[i] = lineage_of(r, leaves->at[i]);
  return refiner_divide_chosen(r, INT_MAX, error);
}
