#include "driver/assess.h"

#include "bound/bound.h"

void assessment_free(assessment *as) { free(as->tables); }

static bool wants_bound(const strata_run *run, const solution *s) {
  const double choice = run->option[OPTION_ERROR_BOUND], tolerance = run->option[OPTION_TOLERANCE];
  return choice == BOUND_ON || (choice == BOUND_AUTO && tolerance > 0 && relative_estimate(s) <= tolerance);
}

static const char *obstacle_of(const assessment *as, const solution *s, unsigned found) {
  if (s->d->form->interpolates) return "interpolate has no equation";
  if (s->d->form->has_point_source) return "a point source has infinite energy";
  if (as->data_jump) return "boundary values that jump have infinite energy";
  if (s->a.conditioning.negative || found & NEGATIVE_TERM) return "a reaction or a Robin term is negative";
  return found & UNBOUNDED_DATA ? "the data have a pole whose square has no integral" : NULL;
}

static strata_status find_bound(assessment *as, solution *s, strata_error *error) {
  SCOPED_BY(equilibrator_free) equilibrator eq = {.space = {s->d, &s->a, .tables = as->tables}};
  SCOPED double *indicators = NULL;
  TRY(equilibrator_init(&eq, s->u.at, error_scale(&s->estimate), error));
  if ((as->obstacle = obstacle_of(as, s, eq.least.obstacles))) return STRATA_OK;
  TRY(ALLOCATE(indicators, eq.space.leaves.count));
  TRY(bound_error(&eq, &s->solver, &s->estimate, indicators, &as->bound, error));
  if (!isfinite(as->bound)) as->obstacle = "it is beyond double precision";
  if (as->obstacle) as->bound = NAN;
  return STRATA_OK;
}

strata_status assess(assessment *as, strata_run *run, solution *s, strata_error *error) {
  as->bound = NAN;
  as->obstacle = NULL;
  if (!wants_bound(run, s) || (as->obstacle = obstacle_of(as, s, 0))) return STRATA_OK;
  if (!as->tables) {
    TRY(ALLOCATE(as->tables, 1));
    modes_init(as->tables, &run->basis->layout);
  }
  return find_bound(as, s, error);
}

double relative_error(const assessment *as, const solution *s) {
  const bool constant = relative_estimate(s) == 0 && as->bound <= CLEAR_OF_NOISE * noise_of(&s->estimate);
  return isnan(as->bound) || constant ? relative_estimate(s) : as->bound / sqrt(s->variation);
}
