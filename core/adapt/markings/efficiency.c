/* De Sterck, Manteuffel, McCormick, Nolting, Ruge and Tang's rules: divide as many triangles as is most
 * efficient. Dividing the leading ones multiplies the work by eta and the squared error by gamma. The
 * modified rules grade toward singular vertices (their section 4). */
#include "adapt/ranking.h"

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

static strata_status refine_efficiently(refiner *r, efficiency_measure measure, bool graded,
                                        strata_error *error) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(r, graded, &ranked));
  return divide_leading(r, &ranked, count_efficient(&ranked, measure), INT_MAX, error);
}

strata_status refine_by_wee(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  return refine_efficiently(r, work_times_error, false, error);
}

strata_status refine_by_ace(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  return refine_efficiently(r, error_per_work, false, error);
}

strata_status refine_by_modified_wee(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  return refine_efficiently(r, work_times_error, true, error);
}

strata_status refine_by_modified_ace(refiner *r, const marking_goal *goal, strata_error *error) {
  (void)goal;
  return refine_efficiently(r, error_per_work, true, error);
}
