#include "quantity/maximum.h"

#include "quantity/point.h"
#include "quantity/search.h"

enum { GRAIN = 64 };

/* Between the points of a lattice, F exceeds the largest of them by less than this share of their range. */
static const double OVERSHOOT = 0.5;

/* A leaf is searched to this share of the error that F has there anyway. */
static const double SEARCHED = 0.01;

/* Where F jumps, the search can miss a sliver, and that share of the range. */
static const double MISSED = 0.1;

/* ---- The largest value on each leaf ---- */

typedef struct {
  const survey *sv;
  const measure *m;
  summit *summits; /* for each leaf */
  double *errors;  /* of F at those, from that of the solution on the leaf */
  double highest;  /* on the lattices */
} search_job;

static strata_status weigh_summit(const search_job *job, site *s, const summit *top, strata_error *error) {
  TRY(local_error(s, top->on, top->point, &(double){0}, &job->errors[top->on.leaf], error));
  if (top->cut) job->errors[top->on.leaf] += MISSED * top->range;
  return STRATA_OK;
}

static strata_status scan_piece(void *context, piece items, strata_error *error) {
  const search_job *job = context;
  SCOPED site *s = NULL;
  TRY(site_create(&s, job->sv, job->m));
  for (int k = items.begin; k < items.end; k++) {
    summit *best = &job->summits[k], top;
    facet facets[3];
    best->value = -INFINITY;
    for (int i = cover_leaf(job->sv->space, job->m, k, facets) - 1; i >= 0; i--) {
      TRY(scan_facet(s, facets[i], &top, error));
      if (!isnan(best->value) && !(top.value <= best->value)) *best = top;
    }
  }
  return STRATA_OK;
}

static strata_status climb_piece(void *context, piece items, strata_error *error) {
  const search_job *job = context;
  SCOPED site *s = NULL;
  TRY(site_create(&s, job->sv, job->m));
  for (summit *top = job->summits + items.begin; top < job->summits + items.end; top++) {
    if (!isfinite(top->value)) continue;
    TRY(weigh_summit(job, s, top, error));
    const double accuracy = SEARCHED * job->errors[top->on.leaf] * (top->cut ? SEARCHED : 1);
    if (!top->cut && (top->range <= accuracy || top->value + OVERSHOOT * top->range < job->highest)) continue;
    TRY(climb(s, top, accuracy, job->highest, error));
    if (isfinite(top->value)) TRY(weigh_summit(job, s, top, error));
  }
  return STRATA_OK;
}

/* ---- The largest of all ---- */

/* One that is not a number comes before all others. */
static const summit *highest_of(const summit *summits, int count) {
  const summit *best = summits;
  for (int k = 1; k < count && !isnan(best->value); k++)
    if (!(summits[k].value <= best->value)) best = &summits[k];
  return best;
}

static double excess_of(const search_job *job, int leaf, const summit *best) {
  const double excess = job->summits[leaf].value + job->errors[leaf] - best->value;
  return excess > 0 ? excess : 0;
}

/* The largest excess is the doubt. Rivals share it by the squares of their own. */
static void add_rivals(const search_job *job, const summit *best, double *shares) {
  const int count = job->sv->space->leaves.count;
  double most = 0, sum = 0;
  for (int k = 0; k < count; k++) most = larger(most, excess_of(job, k, best));
  if (most == 0) return;
  for (int k = 0; k < count; k++) sum += square(excess_of(job, k, best) / most);
  for (int k = 0; k < count; k++) shares[k] += most * square(excess_of(job, k, best) / most) / sum;
}

strata_status measure_maximum(const survey *sv, const measure *m, reading *out, residual *load,
                              strata_error *error) {
  const int count = sv->space->leaves.count;
  SCOPED summit *summits = NULL;
  SCOPED double *errors = NULL;
  SCOPED site *s = NULL;
  TRY(ALLOCATE(summits, count));
  TRY(ALLOCATE(errors, count));
  search_job job = {sv, m, summits, .errors = errors};
  TRY(parallel_for(sv->space->threads, count, GRAIN, scan_piece, &job, error));
  job.highest = highest_of(summits, count)->value;
  TRY(parallel_for(sv->space->threads, count, GRAIN, climb_piece, &job, error));
  const summit *best = highest_of(summits, count);
  if (best->value == -INFINITY) {
    out->value = NAN;
    out->defect.kind = NOWHERE;
    return STRATA_OK;
  }
  TRY(site_create(&s, sv, m));
  TRY(take_value(s, best->on, best->point, out, load, error));
  if (best->pole) out->defect = defect_at(sv, SINGULAR, (location){best->on.leaf, best->point});
  out->noise += 1e-12 * best->range; /* the search goes no finer */
  add_rivals(&job, best, out->shares);
  return STRATA_OK;
}
