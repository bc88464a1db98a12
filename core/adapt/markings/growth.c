/* Divides the triangles with the largest indicators until the nodes have grown by a factor (thesis,
 * section 2.4).
 *
 * Children cannot be measured from here, so a phase is several steps with a solve after each. A step takes
 * the triangles that no child is expected to outrank. nested/sweeps.h does the same between two solves. */
#include "adapt/ranking.h"

strata_status refine_by_growth(marker *m, const indicator_field *found) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, true, &ranked));
  TRY(divide_leading(m, &ranked, count_above(&ranked, smooth_shrinkage(m, found)), m->nodes));
  m->predicted = NAN;
  m->unfinished = hierarchy_extent(m->mesh).nodes < m->nodes;
  return STRATA_OK;
}
