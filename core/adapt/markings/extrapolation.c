/* Babuska and Rheinboldt's strategy (1989, section 1). Each indicator is extrapolated to what one more
 * division would leave of it, and all triangles above the largest such value are divided. */
#include "adapt/ranking.h"

/* Extrapolation takes the last division to have reduced the indicator. Where it has not, this stands in. */
static const double SLOWEST = 0.9;

/* The factor for each division since an ancestor that was measured. A parent of another shape says little. */
static double shrinkage_of(const marker *m, const indicator_field *found, const candidate *c) {
  for (int cell = c->cell; cell != NO_TRIANGLE; cell = hierarchy_cell(m->mesh, cell).parent) {
    const int since = found->leaves->at[c->leaf].generation - hierarchy_cell(m->mesh, cell).generation;
    if (since >= 2 && m->remembered.at[cell] > 0)
      return smaller(SLOWEST,
                     pow(c->indicator / m->remembered.at[cell], (double)m->mesh->generations / since));
  }
  return smooth_shrinkage(m, found);
}

strata_status refine_by_extrapolation(marker *m, const indicator_field *found) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, false, &ranked));
  TRY(EXTEND(m->remembered, hierarchy_extent(m->mesh).cells));
  double share = 0;
  for (ptrdiff_t i = 0; i < ranked.count; i++) {
    const candidate *c = &ranked.at[i];
    share = larger(share, c->indicator / ranked.at[0].indicator * shrinkage_of(m, found, c));
    if (!found->leaves->at[c->leaf].part) m->remembered.at[c->cell] = c->indicator;
  }
  return divide_leading(m, &ranked, count_above(&ranked, share), INT_MAX);
}
