/* Babuska and Rheinboldt's rule (1989, section 1). Each indicator is extrapolated to what one more division
 * would leave of it, and all triangles above the largest such value are divided. */
#include "adapt/ranking.h"

/* Extrapolation takes the last division to have reduced the indicator. Where it has not, this stands in. */
static const double SLOWEST = 0.9;

/* The factor for each division since an ancestor that was measured. A parent of another shape says little. */
static double shrinkage_of(const refiner *r, const candidate *c) {
  const int generation = leaf_generation(r, c->leaf);
  for (int t = lineage_of(r, c->leaf); t != NO_TRIANGLE; t = lineage_parent(r, t)) {
    const int since = generation - lineage_generation(r, t);
    if (since >= 2 && t < r->remembered.count && r->remembered.at[t] > 0)
      return smaller(SLOWEST,
                     pow(c->indicator / r->remembered.at[t], (double)generations_per_division(r) / since));
  }
  return smooth_shrinkage(r);
}

static strata_status remember(refiner *r, const candidate *c) {
  const int t = lineage_of(r, c->leaf);
  while (r->remembered.count <= t) TRY(PUSH(r->remembered, 0));
  if (lineage_generation(r, t) == leaf_generation(r, c->leaf)) r->remembered.at[t] = c->indicator;
  return STRATA_OK;
}

strata_status refine_by_extrapolation(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(r, false, &ranked));
  double share = 0;
  for (ptrdiff_t i = 0; i < ranked.count; i++) {
    share = larger(share, ranked.at[i].indicator / ranked.at[0].indicator * shrinkage_of(r, &ranked.at[i]));
    TRY(remember(r, &ranked.at[i]));
  }
  return divide_leading(r, &ranked, count_above(&ranked, share), INT_MAX, error);
}
