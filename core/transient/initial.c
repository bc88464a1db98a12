#include "transient/initial.h"

#include "fem/composite.h"
#include "system/finer.h"
#include "system/guess.h"
#include "system/integrals.h"
#include "transient/conserve.h"

/* The time in which the rates settle, as a share of that between frames, for each order. Rounding grows by
 * its inverse to that power. */
static const double MOMENT[1 + MAX_ORDER] = {0, 1e-7, 1e-5};

enum { MOST_JACOBIANS = 60 };

typedef struct {
  double *lost; /* first, so that it can be SCOPED; for each vector of the state, leaf and field */
  double *misfit;
  const discrete_problem *d;
} comparison;

typedef struct {
  const comparison *job;
  sample *s;
  int leaf;
  const double *local;
} leaf_comparison;

static strata_status add_site(const void *context, const site *at, double factor, strata_error *error) {
  const leaf_comparison *c = context;
  const modal_space *space = &c->job->d->space;
  const dynamics *in_time = &space->mesh->form->system->in_time;
  const int m = space->fields;
  sample_leaf(c->s, space->mesh, c->leaf, at, false);
  sample_fields(c->s, in_time->order * m, c->local);
  TRY(evaluate_program(c->s, &in_time->initial.code));
  for (int k = 0; k < in_time->order * m; k++)
    for (int q = 0; q < at->count && k / m < in_time->order_of[k % m]; q++) {
      const double apart = value_row(c->s, k)[q] - state_row(c->s->state, c->s, STATE_ROWS * k)[q];
      const ptrdiff_t place = (k / m * space->degree.count + c->leaf) * m + k % m;
      if (!isfinite(apart))
        return REFUSE(error, "initial_%s is not a finite number at %s", k < m ? "value" : "rate",
                      describe_sample(c->s, q).text);
      c->job->lost[place] += factor * c->s->weight[q] * apart;
      c->job->misfit[place] += factor * c->s->weight[q] * square(apart);
    }
  return STRATA_OK;
}

static strata_status compare_on_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const comparison *job = context;
  const system_mesh *mesh = job->d->space.mesh;
  const site *rule = sites_on(&job->d->space, leaf)->rule;
  double local[MAX_RATED_LOCAL];
  const leaf_comparison c = {job, &w->sample, leaf, local};
  gather_solution(job->d, leaf, local);
  TRY(add_site(&c, rule, 1, error));
  return add_finer_difference(
      &(finer_rule){mesh, w, leaf, rule, &mesh->form->system->in_time.initial, false, add_site, &c},
      dense_depth(mesh->form->geometry, rule->count, leaf_area(&mesh->leaves, leaf)), error);
}

static strata_status interpolate_state(discrete_problem *d, comparison *job, strata_error *error) {
  const equation_system *system = d->space.mesh->form->system;
  const ptrdiff_t size = d->space.degree.count * rated_fields(system);
  free(job->lost);
  TRY(ALLOCATE(job->lost, 2 * size));
  *job = (comparison){job->lost, job->lost + size, d};
  zero_between(d->offsets.at, 0, d->offsets.count, sizeof(double));
  TRY(interpolate_initial(&d->space, &system->initial_value, d->x.at, error));
  if (system->in_time.order == 2)
    TRY(interpolate_initial(&d->space, &system->in_time.initial_rate, d->offsets.at, error));
  if (!system->in_time.initial.code.depends) return STRATA_OK;
  TRY(prepare_finer_rule(&d->space));
  TRY(for_each_leaf(&d->space, compare_on_leaf, job, error));
  return restore_integrals(d, job->lost);
}

static strata_status complete_state(motion *m, integrator *st, double interval, strata_error *error) {
  discrete_problem *d = st->j->problem;
  const equation_system *system = m->form->system;
  const newton_control usual = st->control;
  SCOPED double *state = NULL;
  TRY(save_state(st));
  st->control.most_jacobians = MOST_JACOBIANS;
  st->control.checks_uniqueness = true;
  const strata_status status = settle(st, 0, MOMENT[system->in_time.order] * interval, error);
  const bool singular = st->control.singular;
  st->control = usual;
  if (singular)
    return GIVE_UP(error,
                   "there is no unique solution at t = 0: what has no capacity or inertia must be held, as "
                   "in a steady problem");
  TRY(status == STRATA_SOLVE_FAILED
          ? locate(status, error, "Newton's method found no solution at t = 0, from the initial_value")
          : status);
  TRY(ALLOCATE(state, state_size(d)));
  read_state(d, state);
  for (ptrdiff_t i = 0; i < state_size(d); i++)
    if (i / d->x.count < system->in_time.order_of[i % system->fields]) state[i] = st->saved.at[i];
  write_state(d, state);
  return form_set_time(m->form, 0, error);
}

strata_status set_initial_state(motion *m, double interval, bool whole, strata_error *error) {
  const equation_system *system = m->form->system;
  const int first = whole ? SOLVED : REFERENCE;
  SCOPED comparison job = {0};
  m->time = m->form->time = 0;
  m->settled = false;
  for (int k = first; k <= REFERENCE; k++) TRY(interpolate_state(problem_of(m, k), &job, error));
  domain_integrals sums;
  TRY(integrate_solution(problem_of(m, REFERENCE), &sums));
  for (int field = 0; field < system->fields; field++) {
    m->gauge.initial_mean[field] = sums.of_field[field] / sums.volume;
    whole |= system->in_time.order_of[field] == 0;
  }
  for (int k = first; k <= REFERENCE && whole; k++)
    TRY(complete_state(m, &m->integrators[k], interval, error));
  return gauge_update(&m->gauge, m->form, NULL, job.misfit, error);
}
