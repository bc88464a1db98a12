/* `growth` where children cannot be measured before the next solve: under the other divisions and indicators,
 * and for interpolation. A phase is then several steps with a solve after each. A step takes the triangles
 * that no child is expected to outrank. */
#include "adapt/ranking.h"

strata_status grow_by_a_step(refiner *r, const marking_goal *goal, strata_error *error) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(r, true, &ranked));
  TRY(divide_leading(r, &ranked, count_above(&ranked, smooth_shrinkage(r)), goal->nodes, error));
  r->predicted = NAN;
  r->unfinished = refiner_nodes(r) < goal->nodes;
  return STRATA_OK;
}
