#include "system/indicators.h"

#include "fem/discretization.h"
#include "system/integrate.h"

/* Of a leaf's integral, and of its share of the estimate. */
static const double TOLERANCE = 3e-3;

typedef struct {
  const system_estimate *e;
  double *squared, *largest;
} leaf_job;

typedef struct {
  const leaf_job *job;
  const weak_terms *q;
  double local[MAX_RATED_LOCAL], largest;
} leaf_context;

static strata_status true_error_density(void *context, sample *s, double *values, strata_error *error) {
  leaf_context *c = context;
  const equation_system *system = s->form->system;
  const int count = s->site->count;
  double difference[MAX_STATE * MAX_RULE];
  find_state(s, c->local);
  TRY(evaluate_program(s, &system->exact));
  for (int i = 0; i < system->exact.results * count; i++) {
    if (!isfinite(s->values.at[i]))
      return REFUSE(error, "%s or its gradient is not a finite number at %s", s->form->exact.name[0],
                    describe_sample(s, i % count).text);
    difference[i] = s->state[i] - s->values.at[i];
    if (i / count % STATE_ROWS == 0) c->largest = larger(c->largest, fabs(difference[i]));
  }
  TRY(evaluate_program(s, &c->q->linearized));
  find_norm_density(s, c->q, difference, c->job->e->weight, values);
  return STRATA_OK;
}

/* Where the exact solution has no value at a node, as at a pole, the node does not count. */
static strata_status raise_to_nodes(leaf_context *c, sample *s, int leaf) {
  const modal_space *space = &c->job->e->reference->space;
  sample_leaf(s, space->mesh, leaf, &sites_on(space, leaf)->nodes, false);
  find_state(s, c->local);
  TRY(evaluate_program(s, &s->form->system->exact));
  for (int i = 0; i < s->values.count; i++)
    if (i / s->site->count % STATE_ROWS == 0 && isfinite(s->values.at[i]))
      c->largest = larger(c->largest, fabs(s->state[i] - s->values.at[i]));
  return STRATA_OK;
}

static strata_status measure_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const leaf_job *job = context;
  const modal_space *space = &job->e->reference->space;
  const system_mesh *mesh = space->mesh;
  const site *rules = sites_on(space, leaf)->rule;
  const double scale = job->e->error + CLEAR_OF_NOISE * NOISE_MARGIN * job->e->rounding;
  leaf_context c = {.job = job};
  adaptive_rule how = {
      true_error_density, &c, NULL, true, TOLERANCE, TOLERANCE * square(scale) / mesh->leaves.count};
  gather_state(job->e->solved, leaf, job->e->solved->x.at, space->degree.at[leaf], c.local);
  job->squared[leaf] = 0;
  for (leaf_integrand it = {0}; next_integrand(mesh, leaf, &it);) {
    adaptive_sum sum = {0};
    c.q = it.q;
    if (c.q->slots.count) TRY(integrate_adaptively(&how, w, mesh, leaf, &rules[1 + it.edge], &sum, error));
    job->squared[leaf] += it.factor * fabs(sum.value);
  }
  TRY(raise_to_nodes(&c, &w->sample, leaf));
  job->largest[leaf] = c.largest;
  return STRATA_OK;
}

strata_status measure_true_errors(const system_estimate *e, double *squared, double *largest,
                                  strata_error *error) {
  return for_each_leaf(&e->reference->space, measure_leaf, &(leaf_job){e, squared, largest}, error);
}

strata_status sum_true_errors(const system_estimate *e, double *energy, double *largest,
                              strata_error *error) {
  const ptrdiff_t leaves = e->of_leaf.count;
  SCOPED double *errors = NULL;
  TRY(ALLOCATE(errors, 2 * leaves));
  TRY(measure_true_errors(e, errors, errors + leaves, error));
  *energy = *largest = 0;
  for (ptrdiff_t k = 0; k < leaves; k++) {
    *energy += errors[k];
    *largest = larger(*largest, errors[leaves + k]);
  }
  *energy = sqrt(*energy);
  return STRATA_OK;
}

static strata_status users_density(void *context, sample *s, double *values, strata_error *error) {
  find_state(s, ((const leaf_context *)context)->local);
  TRY(evaluate_program(s, &s->form->system->error_density));
  for (int q = 0; q < s->site->count; q++)
    if (!((values[q] = s->values.at[q]) >= 0 && isfinite(values[q])))
      return REFUSE(error, "error_density is %g at %s, but must be finite and not negative", values[q],
                    describe_sample(s, q).text);
  return STRATA_OK;
}

static strata_status integrate_density(void *context, workspace *w, int leaf, strata_error *error) {
  const leaf_job *job = context;
  const modal_space *space = &job->e->reference->space;
  leaf_context c = {.job = job};
  adaptive_sum sum = {0};
  gather_state(job->e->solved, leaf, job->e->solved->x.at, space->degree.at[leaf], c.local);
  const adaptive_rule how = {
      users_density,  &c,
      NULL,           space->mesh->form->system->error_density.depends & ON_POSITION,
      10 * TOLERANCE, square(CLEAR_OF_NOISE * job->e->rounding) / space->mesh->leaves.count};
  TRY(integrate_adaptively(&how, w, space->mesh, leaf, sites_on(space, leaf)->rule, &sum, error));
  job->squared[leaf] = sum.value;
  return STRATA_OK;
}

strata_status integrate_error_density(const system_estimate *e, double *squared, strata_error *error) {
  return for_each_leaf(&e->reference->space, integrate_density, &(leaf_job){e, squared, NULL}, error);
}
