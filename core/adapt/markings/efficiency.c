#include "adapt/markings/efficiency.h"

/* WEE, equation 5. */
double work_times_error(double eta, double gamma) { return eta * sqrt(gamma); }

/* ACE, equation 7. */
double error_per_work(double eta, double gamma) { return log(gamma) / eta; }

int count_efficient(const ranking *ranked, efficiency_measure measure) {
  double gain = 0, cost = 0, least = INFINITY;
  int best = 0;
  for (int i = 0; i < ranked->count; i++) {
    gain += ranked->at[i].gain;
    cost += ranked->at[i].cost;
    const double value = measure(1 + cost / ranked->elements, larger(0, 1 - gain / ranked->squared_error));
    if (value > least) continue;
    least = value;
    best = i + 1;
  }
  return best;
}

static strata_status refine_efficiently(marker *m, const indicator_field *found, efficiency_measure measure,
                                        bool graded) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, graded, &ranked));
  return divide_leading(m, &ranked, count_efficient(&ranked, measure), INT_MAX);
}

strata_status refine_by_wee(marker *m, const indicator_field *found) {
  return refine_efficiently(m, found, work_times_error, false);
}

strata_status refine_by_ace(marker *m, const indicator_field *found) {
  return refine_efficiently(m, found, error_per_work, false);
}

strata_status refine_by_modified_wee(marker *m, const indicator_field *found) {
  return refine_efficiently(m, found, work_times_error, true);
}

strata_status refine_by_modified_ace(marker *m, const indicator_field *found) {
  return refine_efficiently(m, found, error_per_work, true);
}
