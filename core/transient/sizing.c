#include "transient/sizing.h"

enum { MOST_LOSS = 2, HALVINGS = 24 };

/* A new mesh aims at this share of the squared error that is allowed. */
static const double AIM = 0.2;

/* One is made for its own sake if it has this share of the leaves; and where the unknowns are at their limit,
 * if it has that of the squared error. */
static const double FEWER = 0.75, BETTER = 0.5;

/* No leaf is coarsened beyond this share of the domain. */
static const double COARSEST = 1.0 / 16;

/* Of the leaves that want to be coarser, about this share has neighbours that agree. */
static const double AGREEING = 0.6;

strata_status find_space_errors(const motion *m, const yardstick *by, space_errors *e) {
  const leaf_mesh *leaves = &m->base.mesh.leaves;
  yardstick at_frame = *by;
  at_frame.until_frame = 0;
  free(e->squared);
  *e = (space_errors){0};
  TRY(ALLOCATE(e->squared, 2 * (ptrdiff_t)leaves->count));
  e->kept = e->squared + leaves->count;
  for (int k = 0; k < leaves->count; k++) {
    e->sum += e->squared[k] =
        m->mesh->methods->can_divide(m->mesh, leaves->at[k].cell) ? leaf_error(&m->gauge, by, k) : 0;
    e->kept[k] = leaf_error(&m->gauge, &at_frame, k);
  }
  return STRATA_OK;
}

/* Errors and thresholds are counted in generations: as log2 over p + 1. */
typedef struct {
  double (*levels)[2]; /* first, so that it can be SCOPED; the two errors of each leaf */
  const motion *m;
  const double *errors;
  int most_gain, *gain;
  double squared, leaves; /* as they are predicted */
} forecast;

/* If no leaf is to have more than the threshold. */
static void predict(forecast *f, double threshold) {
  f->squared = f->leaves = 0;
  for (int k = 0; k < f->m->base.mesh.leaves.count; k++) {
    const double more = f->levels[k][0] - threshold, less = f->levels[k][1] - threshold;
    const int gain = f->gain[k] =
        (int)ceil(more > 0 ? smaller(more, f->most_gain) : larger(smaller(less, 0), -MOST_LOSS));
    f->squared += ldexp(f->errors[k], -gain * f->m->degree);
    f->leaves += gain < 0 ? 1 - AGREEING * (1 - ldexp(1, gain)) : ldexp(1, gain);
  }
}

/* Narrows down to the threshold at which the leaves, or else the error, pass a limit. */
static void bisect(forecast *f, double range[2], bool for_leaves, double limit) {
  for (int halving = 0; halving < HALVINGS && range[1] - range[0] > 0.01; halving++) {
    const double middle = (range[0] + range[1]) / 2;
    predict(f, middle);
    range[for_leaves ? f->leaves <= limit : f->squared > limit] = middle;
  }
}

strata_status plan_mesh(const motion *m, const space_errors *e, sizing wanted, mesh_plan *plan) {
  const leaf_mesh *leaves = &m->base.mesh.leaves;
  const double order = m->degree + 1, aim = AIM * wanted.allowed,
               most_leaves = wanted.most_unknowns * leaves->count / (double)m->base.solved.x.count;
  double range[2] = {log2(aim / ldexp(leaves->count, wanted.most_gain)) / order, log2(aim) / order},
         highest = range[1];
  SCOPED forecast f = {NULL, m, e->squared, .most_gain = wanted.most_gain};
  TRY(ALLOCATE(plan->gain, leaves->count));
  f.gain = plan->gain;
  TRY(ALLOCATE(f.levels, leaves->count));
  for (int k = 0; k < leaves->count; k++) {
    const bool stays = !wanted.coarsens || 2 * leaf_area(leaves, k) > COARSEST * leaves->geometry->area ||
                       !leaves->at[k].generation;
    f.levels[k][0] = log2(e->squared[k]) / order;
    f.levels[k][1] = stays ? INFINITY : log2(e->kept[k]) / order;
    highest = larger(highest, f.levels[k][0]);
  }
  bisect(&f, range, false, aim);
  predict(&f, range[0]);
  const bool fails = e->sum > wanted.allowed, cramped = f.leaves > most_leaves;
  if (cramped) {
    range[1] = highest + MOST_LOSS;
    bisect(&f, range, true, most_leaves);
    predict(&f, range[1]);
  }
  plan->stuck = fails && cramped && f.squared > larger(wanted.allowed, BETTER * e->sum);
  if (fails ? !plan->stuck : f.leaves < FEWER * leaves->count && f.squared < wanted.allowed) return STRATA_OK;
  free(plan->gain);
  plan->gain = NULL;
  return STRATA_OK;
}
