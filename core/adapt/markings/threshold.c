/* Divides the triangles whose indicator is above beta times the largest. Storti, Nigro and Idelsohn (section
 * 4) show that the best beta is the factor 2^-m by which one division shrinks an indicator. */
#include "adapt/ranking.h"

strata_status refine_above_threshold(refiner *r, const marking_goal *goal, strata_error *error) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(r, false, &ranked));
  const double beta = goal->threshold > 0 ? goal->threshold : smooth_shrinkage(r);
  return divide_leading(r, &ranked, count_above(&ranked, beta), INT_MAX, error);
}
