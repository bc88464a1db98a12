/* Divides the triangles whose indicator is above beta times the largest. Storti, Nigro and Idelsohn (section
 * 4) show that the best beta is the factor 2^-m by which one division shrinks an indicator. */
#include "adapt/ranking.h"

strata_status refine_above_threshold(marker *m, const indicator_field *found) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, false, &ranked));
  const double beta = m->threshold > 0 ? m->threshold : smooth_shrinkage(m, found);
  return divide_leading(m, &ranked, count_above(&ranked, beta), INT_MAX);
}
