#include "adapt/markings/bulk.h"

int count_bulk(const ranking *ranked, double fraction) {
  double rest = 0, total = 0;
  for (ptrdiff_t i = 0; i < ranked->count; i++)
    total += square(ranked->at[i].indicator / ranked->at[0].indicator);
  int count = (int)ranked->count;
  for (; count > 1; count--) { /* from the small end, so that a fraction of 1 takes all */
    rest += square(ranked->at[count - 1].indicator / ranked->at[0].indicator);
    if (rest >= (1 - fraction) * total) break;
  }
  return count;
}

strata_status refine_in_bulk(marker *m, const indicator_field *found) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, false, &ranked));
  return divide_leading(m, &ranked, count_bulk(&ranked, m->bulk_fraction), INT_MAX);
}
