/* The indicator of the thesis: the energy of the hierarchical coefficients that a division would add. */
#include "adapt/indicator.h"
#include "adapt/local_problem.h"

typedef struct {
  const space *s;
  const int *leaves;
  bool complete;
  indicators *found;
  double totals[MAX_PIECES];
} measurement;

KERNEL strata_status measure_leaf(int p, int halves, const measurement *job, int t, side other, double *total,
                                  strata_error *error) {
  const space *s = job->s;
  const bool with_mate = halves == 2 && job->complete && other.edge == 0;
  if (with_mate && other.triangle < t) return STRATA_OK;
  half h[2];
  base_data data;
  TRY(solve_local_problem(p, halves, s, t, other, h, &data, error));
  const double own = larger(s->floor.at[t >> 2], squared_error(p, &h[0])), scale = 1 / job->found->unit;
  const double across =
      halves == 1 ? own
                  : larger(s->floor.at[(other.edge ? t : other.triangle) >> 2], squared_error(p, &h[1]));
  float *squared = job->found->squared.at, *priority = job->found->priority.at;
  const int slot = ~s->mesh.child.at[t];
  squared[slot] = (float)(own * scale);
  priority[slot] = (float)((own + across) / 2 * scale);
  *total += own;
  if (!with_mate) return STRATA_OK;
  squared[~s->mesh.child.at[other.triangle]] = (float)(across * scale);
  priority[~s->mesh.child.at[other.triangle]] = priority[slot];
  *total += across;
  return STRATA_OK;
}

KERNEL strata_status measure(int p, measurement *job, piece items, strata_error *error) {
  double total = 0;
  for (int k = items.begin; k < items.end; k++) {
    const int t = job->leaves[k];
    const side other = across_base(&job->s->mesh, t);
    TRY(other.triangle == NO_TRIANGLE ? measure_leaf(p, 1, job, t, other, &total, error)
                                      : measure_leaf(p, 2, job, t, other, &total, error));
  }
  job->totals[items.index] = total;
  return STRATA_OK;
}

VECTORIZED strata_status measure_piece(void *context, piece items, strata_error *error) {
  measurement *job = context;
  return BY_DEGREE(degree_of(job->s), measure, job, items, error);
}

strata_status hierarchical_indicator(const space *s, const int_list *leaves, bool complete, indicators *found,
                                     double *total, strata_error *error) {
  measurement job = {s, leaves->at, complete, .found = found};
  TRY(parallel_for(s->threads, (int)leaves->count, 1024, measure_piece, &job, error));
  *total = sum_pieces(job.totals);
  return STRATA_OK;
}
