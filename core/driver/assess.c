#include "driver/assess.h"

#include "driver/engine.h"

/* A bound of more than so many times the estimate has seen something that the indicator has not. */
static const double BLIND = 3, FAR_FROM_NOISE = 1e4;

void assessment_free(assessment *as) {
  free(as->tables);
  appraisal_free(&as->found);
  free(as->steering.at);
}

bool seems_accurate(const strata_run *run, const solution *s) {
  return run->option[OPTION_TOLERANCE] > 0 && relative_estimate(s) <= run->option[OPTION_TOLERANCE];
}

/* Quantities need the same fluxes, so with them it is free. */
static bool wants_bound(const strata_run *run, const solution *s) {
  const double choice = run->option[OPTION_ERROR_BOUND];
  return choice == BOUND_ON || (choice == BOUND_AUTO && (run->form.measures.count || seems_accurate(run, s)));
}

static const char *obstacle_of(const assessment *as, const solution *s, unsigned found) {
  if (s->d->form->interpolates) return "interpolate has no equation";
  if (s->d->form->has_point_source) return "a point source has infinite energy";
  if (as->data_jump) return "boundary values that jump have infinite energy";
  if (s->a.conditioning.negative || found & NEGATIVE_TERM) return "a reaction or a Robin term is negative";
  return as->pole ? "the data have a pole that quadrature cannot follow. The estimate can then be far too low"
                  : NULL;
}

static bool is_noise(const solution *s) { return s->estimate.error <= noise_of(&s->estimate); }

/* The estimate is all rounding, and the bound far from it. */
static bool is_contradicted(const assessment *as, const solution *s) {
  return is_noise(s) && as->bound > FAR_FROM_NOISE * noise_of(&s->estimate);
}

static bool is_resolved(const assessment *as, const solution *s) {
  return relative_estimate(s) <= RESOLVED || as->data_jump || as->pole;
}

/* `shares` sum to the error, or if `in_energy` their squares sum to its square. */
static strata_status steer_by(assessment *as, int leaves, const double *shares, bool in_energy) {
  TRY(EXTEND(as->steering, leaves));
  for (int k = 0; k < leaves; k++) {
    const double size = in_energy ? shares[k] : sqrt(shares[k]);
    as->steering.at[k] = (leaf_indicator){size, square(size), square(size)};
  }
  return STRATA_OK;
}

static strata_status choose_steering(assessment *as, const strata_run *run, const solution *s,
                                     const equilibrator *eq) {
  const int leaves = eq->space.leaves.count;
  const reading *goal = goal_reading(as, &run->form);
  if (goal) {
    const bool done =
        goal->defect.kind || is_goal_exact(goal) || goal_error(goal) <= run->option[OPTION_TOLERANCE];
    return done ? STRATA_OK : steer_by(as, leaves, as->found.shares, false);
  }
  const bool by_default = run->option[OPTION_INDICATOR] == 0 && run->option[OPTION_MARKING] == 0;
  const bool blind = by_default && seems_accurate(run, s) && as->bound > BLIND * s->estimate.error;
  return blind || is_contradicted(as, s) ? steer_by(as, leaves, eq->indicators, true) : STRATA_OK;
}

static strata_status balance(assessment *as, const strata_run *run, const solution *s, const nodal_view *view,
                             bool all, strata_error *error) {
  SCOPED_BY(equilibrator_free) equilibrator eq = {.space = {view->d, view->a, .tables = as->tables}};
  SCOPED double *residual_at = NULL;
  survey sv = {&eq,
               &eq.space,
               &run->form,
               view,
               view->u,
               relative_estimate(s),
               s->estimate.rounding,
               .data_jump = as->data_jump};
  const bool surveys = run->form.quantities.count > 0;
  double bound;
  TRY(equilibrator_init(&eq, view->u, error_scale(&s->estimate), error));
  as->pole |= eq.least.obstacles & UNBOUNDED_DATA;
  as->obstacle = obstacle_of(as, s, eq.least.obstacles);
  if (as->obstacle && !surveys) return STRATA_OK;
  if (surveys) TRY(begin_survey(&sv, &residual_at));
  TRY(bound_error(&eq, view, &s->estimate, &bound, error));
  if (!as->obstacle && !isfinite(bound)) as->obstacle = "it is beyond double precision";
  if (!as->obstacle && wants_bound(run, s)) as->bound = bound;
  as->loose = eq.least.obstacles & STEP_IN_K && bound > BLIND * s->estimate.error;
  if (surveys) TRY(appraise(&as->found, &sv, all, error));
  return choose_steering(as, run, s, &eq);
}

strata_status assess(assessment *as, const strata_run *run, solution *s, bool all, strata_error *error) {
  as->bound = NAN;
  as->obstacle = NULL;
  as->loose = false;
  RELEASE(as->steering);
  if (!run->form.quantities.count && (!wants_bound(run, s) || (as->obstacle = obstacle_of(as, s, 0))))
    return STRATA_OK;
  nodal_view view;
  TRY(view_solution(s, &view, error));
  if (!as->tables || as->tables->area.degree != view.d->basis->layout.degree) {
    free(as->tables);
    TRY(ALLOCATE(as->tables, 1));
    modes_init(as->tables, &view.d->basis->layout);
  }
  return balance(as, run, s, &view, all, error);
}

double relative_error(const assessment *as, const solution *s) {
  const reading *goal = goal_reading(as, s->d->form);
  if (goal) return is_resolved(as, s) ? goal_error(goal) : INFINITY;
  const bool constant = relative_estimate(s) == 0 && as->bound <= CLEAR_OF_NOISE * noise_of(&s->estimate);
  return isnan(as->bound) || constant ? relative_estimate(s)
                                      : larger(relative_estimate(s), as->bound / sqrt(s->variation));
}

bool is_at_precision(const assessment *as, const solution *s) {
  const reading *goal = goal_reading(as, s->d->form);
  return goal && !goal->defect.kind ? is_goal_exact(goal) && is_resolved(as, s)
                                    : is_noise(s) && !is_contradicted(as, s);
}
