#include "general/interpolation.h"

#include "fem/composite.h"
#include "fem/local_problem.h"
#include "fem/misfit.h"

enum { BATCH_POINTS = 512, GRAIN = 256 };

/* Nodes go with their triangles, which tell the lips of a slit apart. */
strata_status interpolate(assembled_problem *problem, double *u, strata_error *error) {
  const weak_form *form = problem->setting->form;
  const leaf_mesh *leaves = &problem->leaves;
  const int n = triangle_size(leaves->layout->degree);
  double x[BATCH_POINTS], y[BATCH_POINTS], values[BATCH_POINTS];
  int nodes[BATCH_POINTS], roots[BATCH_POINTS], count = 0;
  for (int k = 0; k < leaves->count; k++) {
    for (int i = 0; i < n; i++) {
      const int node = leaf_nodes(leaves, k)[i];
      if (problem->fixed.at[node]) continue;
      problem->fixed.at[node] = true;
      x[count] = leaf_point(leaves, k, i).x;
      y[count] = leaf_point(leaves, k, i).y;
      roots[count] = leaves->at[k].root;
      nodes[count++] = node;
    }
    if (count + n <= BATCH_POINTS && k + 1 < leaves->count) continue;
    TRY(form_sample(form, &form->exact, &(evaluation_points){count, 1, x, y, roots, NULL}, values, error));
    for (; count > 0; count--) u[nodes[count - 1]] = values[count - 1];
  }
  return STRATA_OK;
}

typedef struct {
  const assembled_problem *problem;
  const double *u;
  const double *misfits; /* at the points of an array, for each leaf */
  leaf_indicator *found;
} measurement;

/* The formula minus the interpolant, at points in a leaf's reference coordinates. Overwrites the points. */
static strata_status sample_misfit(const measurement *job, int k, int count, double *x, double *y,
                                   double *misfit, strata_error *error) {
  const weak_form *form = job->problem->setting->form;
  const leaf_mesh *leaves = &job->problem->leaves;
  const affine_map map = leaf_map(leaves, k);
  double interpolant[BATCH_POINTS];
  for (int i = 0; i < count; i++) {
    interpolant[i] = value_at(leaves, job->u, (location){k, {x[i], y[i]}});
    affine_points(&map, 1, &(vec2){x[i], y[i]}, x + i, y + i);
  }
  TRY(form_sample(form, &form->exact, &(evaluation_points){1, count, x, y, &leaves->at[k].root, NULL}, misfit,
                  error));
  for (int i = 0; i < count; i++) misfit[i] -= interpolant[i];
  return STRATA_OK;
}

static strata_status energy_of_red_nodes(const measurement *job, int k, double *energy, strata_error *error) {
  const layout *l = job->problem->leaves.layout;
  const int p = l->degree, own = own_red_size(p), reds = half_red_size(p);
  double x[MAX_HALF_RED], y[MAX_HALF_RED], alpha[MAX_HALF_RED];
  affine_points(&IDENTITY, reds, l->reference + triangle_size(p), x, y);
  TRY(sample_misfit(job, k, reds, x, y, alpha, error));
  half h = {
      .block = red_block_after(p, element_action(p, &job->problem->elements, leaf_element(job->problem, k)))};
  for (int i = 0; i < own; i++) { /* the residual that has this solution */
    const double *column = h.block + i * reds;
    h.residual[i] = (alpha[i] + dot(reds - i - 1, column + i + 1, alpha + i + 1)) / column[i];
  }
  memcpy(h.base, alpha + own, (size_t)p * sizeof *alpha);
  *energy = squared_error(p, &h);
  return STRATA_OK;
}

static strata_status raise_by_bumps(const measurement *job, int k, double *energy, strata_error *error) {
  const leaf_mesh *leaves = &job->problem->leaves;
  const area_rule *rule = &job->problem->setting->basis->rule;
  double x[BATCH_POINTS], y[BATCH_POINTS], misfit[BATCH_POINTS];
  composite_rule walk = {rule, IDENTITY,
                         .depth = dense_depth(leaves->geometry, rule->count, leaf_area(leaves, k))};
  for (int points; (points = composite_points(&walk, BATCH_POINTS, x, y));) {
    TRY(sample_misfit(job, k, points, x, y, misfit, error));
    for (int i = 0; i < points; i++) *energy = larger(*energy, square(misfit[i]));
  }
  return STRATA_OK;
}

static strata_status measure_piece(void *context, piece items, strata_error *error) {
  const measurement *job = context;
  for (int k = items.begin; k < items.end; k++) {
    double energy;
    TRY(energy_of_red_nodes(job, k, &energy, error));
    TRY(raise_by_bumps(job, k, &energy, error));
    energy = larger(energy, square(job->misfits[k]));
    job->found[k] = (leaf_indicator){.squared = energy, .pair_mean = energy};
  }
  return STRATA_OK;
}

strata_status measure_interpolation(assembled_problem *problem, const double *u, leaf_indicator *found,
                                    strata_error *error) {
  SCOPED double *misfits = NULL;
  double largest = 0;
  TRY(ALLOCATE(misfits, problem->leaves.count));
  TRY(raise_to_misfits(problem->setting->form, problem->setting->mesh, &problem->leaves, u, &largest,
                       misfits));
  return parallel_for(leaf_threads(problem), problem->leaves.count, GRAIN, measure_piece,
                      &(measurement){problem, u, misfits, found}, error);
}
