#include "system/guess.h"

#include "system/transfer.h"

typedef struct {
  double *locals; /* first, so that it can be SCOPED */
  const modal_space *space;
  const program *formula;
} interpolation;

static strata_status fit_formula(void *context, workspace *w, int leaf, strata_error *error) {
  const interpolation *job = context;
  const modal_space *space = job->space;
  const degree_sites *sites = sites_on(space, leaf);
  const int n = sites->nodes.count;
  double *local = job->locals + space->first_local.at[leaf];
  sample_leaf(&w->sample, space->mesh, leaf, &sites->nodes, false);
  TRY(evaluate_program(&w->sample, job->formula));
  for (int i = 0; i < space->fields * n; i++)
    if (!isfinite(local[i] = w->sample.values.at[i]))
      return REFUSE(
          error, "%s is not a finite number at %s",
          job->formula == &space->mesh->form->system->initial_value ? "initial_value" : "initial_rate",
          describe_sample(&w->sample, i % n).text);
  for (int field = 0; field < space->fields; field++) fit_to_nodes(sites, local + field * n);
  return STRATA_OK;
}

strata_status interpolate_initial(const modal_space *space, const program *formula, double *x,
                                  strata_error *error) {
  SCOPED interpolation job = {NULL, space, formula};
  TRY(ALLOCATE(job.locals, space->first_local.at[space->degree.count]));
  TRY(for_each_leaf(space, fit_formula, &job, error));
  join_locals(space, job.locals, x);
  return STRATA_OK;
}

void guess_level(discrete_problem *d, int guess) {
  const bool uneven = guess == 1;
  const int m = d->space.fields, on_vertices = d->space.mesh->vertices * m;
  double sum[MAX_FIELDS] = {0}, count[MAX_FIELDS] = {0};
  for (int i = 0; i < on_vertices; i++) {
    sum[i % m] += d->given.fixed.at[i] ? d->given.given.at[i] : 0;
    count[i % m] += d->given.fixed.at[i];
  }
  for (int i = 0; i < d->x.count; i++) {
    const double level = guess == 2        ? 1000
                         : guess == 3      ? -1
                         : sum[i % m] != 0 ? sum[i % m] / count[i % m]
                                           : 1;
    d->x.at[i] = level * ((i < on_vertices) +
                          (uneven ? (i < on_vertices ? 0.1 : -0.01) * fmod((i + 1) * M_SQRT2, 1) : 0));
  }
}
