/* The indicator of the thesis: the energy of the hierarchical coefficients that a division would add. */
#include "adapt/indicator.h"
#include "adapt/local_problem.h"

typedef struct {
  const space *s;
  leaf_set leaves;
  float *squared, *priority;
  double scale;
  double totals[MAX_PIECES];
} measurement;

/* Measures t, and with it its mate if that is wanted too. */
KERNEL strata_status measure_leaf(int p, int halves, const measurement *job, int t, side other,
                                  bool with_mate, double *total, strata_error *error) {
  const space *s = job->s;
  half h[2];
  base_data data;
  TRY(solve_local_problem(p, halves, s, t, other, h, &data, error));
  const double own = larger(s->floor.at[t >> 2], squared_error(p, &h[0]));
  const double across =
      halves == 1 ? own
                  : larger(s->floor.at[(other.edge ? t : other.triangle) >> 2], squared_error(p, &h[1]));
  const float priority = (float)((own + across) / 2 * job->scale);
  job->squared[~s->mesh.child.at[t]] = (float)(own * job->scale);
  job->priority[~s->mesh.child.at[t]] = priority;
  *total += with_mate ? own + across : own;
  if (!with_mate) return STRATA_OK;
  job->squared[~s->mesh.child.at[other.triangle]] = (float)(across * job->scale);
  job->priority[~s->mesh.child.at[other.triangle]] = priority;
  return STRATA_OK;
}

/* Below the start mesh, a first child's mate is a second child. The first then measures both. */
KERNEL strata_status measure(int p, measurement *job, piece items, strata_error *error) {
  double total = 0;
  for (int k = items.begin; k < items.end; k++) {
    const int t = job->leaves.at[k];
    const side other = across_base(&job->s->mesh, t);
    if (RARELY(other.triangle == NO_TRIANGLE)) {
      TRY(measure_leaf(p, 1, job, t, other, false, &total, error));
      continue;
    }
    const bool with_mate =
        other.edge == 0 && (t ^ other.triangle) & 1 && has_bit(job->leaves.bits, other.triangle);
    if (!with_mate || t % 2 == 0) TRY(measure_leaf(p, 2, job, t, other, with_mate, &total, error));
  }
  job->totals[items.index] = total;
  return STRATA_OK;
}

VECTORIZED strata_status measure_piece(void *context, piece items, strata_error *error) {
  measurement *job = context;
  return BY_DEGREE(degree_of(job->s), measure, job, items, error);
}

strata_status hierarchical_indicator(const space *s, leaf_set leaves, indicators *found, double *total,
                                     strata_error *error) {
  measurement job = {s, leaves, found->squared.at, found->priority.at, .scale = 1 / found->unit};
  TRY(parallel_for(s->threads, leaves.count, 1024, measure_piece, &job, error));
  *total = sum_pieces(job.totals);
  return STRATA_OK;
}
