/* The hierarchical indicator without an equation (Mitchell 1991): a new node's coefficient is the formula's
 * value there minus the interpolant's. */
#include "adapt/indicator.h"
#include "adapt/local_problem.h"
#include "element/spot.h"

enum { BATCH_POINTS = 512 };

/* The formula minus the interpolant, at points in a leaf's reference coordinates. Overwrites the points. */
static strata_status sample_misfit(const space *s, int t, int count, double *x, double *y, double *misfit,
                                   strata_error *error) {
  const int root = root_of(&s->mesh, t);
  const affine_map f = tree_map(&s->mesh, t);
  double interpolant[BATCH_POINTS];
  for (int i = 0; i < count; i++) {
    interpolant[i] = value_in(&s->mesh, s->u.at, (spot){t, {x[i], y[i]}});
    affine_points(&f, 1, &(vec2){x[i], y[i]}, x + i, y + i);
  }
  TRY(form_sample(s->form, &s->form->exact, &(evaluation_points){1, count, x, y, &root, NULL}, misfit,
                  error));
  for (int i = 0; i < count; i++) misfit[i] -= interpolant[i];
  return STRATA_OK;
}

static strata_status energy_of_red_nodes(const space *s, int t, double *energy, strata_error *error) {
  const int p = degree_of(s), own = own_red_size(p), reds = half_red_size(p);
  double x[MAX_HALF_RED], y[MAX_HALF_RED], alpha[MAX_HALF_RED];
  affine_points(&IDENTITY, reds, s->mesh.layout.reference + triangle_size(p), x, y);
  TRY(sample_misfit(s, t, reds, x, y, alpha, error));
  half h = {.block = element_red_block(p, &s->elements, s->element.at[t])};
  for (int k = 0; k < own; k++) { /* the residual that has this solution */
    const double *column = h.block + k * reds;
    h.residual[k] = (alpha[k] + dot(reds - k - 1, column + k + 1, alpha + k + 1)) / column[k];
  }
  memcpy(h.base, alpha + own, (size_t)p * sizeof *alpha);
  *energy = squared_error(p, &h);
  return STRATA_OK;
}

/* A bump between the nodes costs the same energy however narrow it is. */
static strata_status raise_by_bumps(const space *s, int t, double *energy, strata_error *error) {
  double x[BATCH_POINTS], y[BATCH_POINTS], misfit[BATCH_POINTS];
  dense_walk walk = {&s->basis->rule, IDENTITY, .depth = dense_depth(s, area_of(s, t))};
  for (int points; (points = next_dense_points(&walk, BATCH_POINTS, x, y));) {
    TRY(sample_misfit(s, t, points, x, y, misfit, error));
    for (int i = 0; i < points; i++) *energy = larger(*energy, square(misfit[i]));
  }
  return STRATA_OK;
}

typedef struct {
  const space *s;
  const int *leaves;
  const double *misfits; /* at the points of an array, for each slot */
  indicators *found;
  double totals[MAX_PIECES];
} measurement;

static strata_status measure(void *context, piece items, strata_error *error) {
  measurement *job = context;
  for (int k = items.begin; k < items.end; k++) {
    const int t = job->leaves[k], slot = slot_of(&job->s->mesh, t);
    double energy;
    TRY(energy_of_red_nodes(job->s, t, &energy, error));
    TRY(raise_by_bumps(job->s, t, &energy, error));
    energy = larger(energy, square(job->misfits[slot]));
    job->found->squared.at[slot] = job->found->priority.at[slot] = (float)(energy / job->found->unit);
    job->totals[items.index] += energy;
  }
  return STRATA_OK;
}

strata_status interpolation_indicator(const space *s, leaf_set leaves, indicators *found, double *total,
                                      strata_error *error) {
  SCOPED double *misfits = NULL;
  TRY(ALLOCATE(misfits, s->mesh.slots));
  raise_to_data_misfits(s, misfits);
  measurement job = {s, leaves.at, misfits, .found = found};
  TRY(parallel_for(s->threads, leaves.count, 256, measure, &job, error));
  *total = sum_pieces(job.totals);
  return STRATA_OK;
}
