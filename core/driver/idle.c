#include "driver/idle.h"

#include "form/binder.h"

static bool is_set(const strata_problem *problem, option_id id) {
  const span text = span_trim(span_of(option_text(problem, id)));
  return problem->text[id] && !span_is(text, strata_option_at((int)id)->default_value) &&
         !(id == OPTION_SOURCE_TERM && (span_is(text, "auto") || span_is(text, "0")));
}

static bool is_zero(const strata_problem *problem, option_id id) {
  return span_is(span_trim(span_of(option_text(problem, id))), "0");
}

static bool is_forced_by_density(const strata_problem *problem) {
  return mentions(span_of(option_text(problem, OPTION_FORCE_X)), "density") ||
         mentions(span_of(option_text(problem, OPTION_FORCE_Y)), "density") ||
         mentions(span_of(option_text(problem, OPTION_QUANTITIES)), "density");
}

static bool has_equations(const strata_problem *problem) {
  return !is_blank(option_text(problem, OPTION_EQUATIONS));
}

static const char *reason_in_time(const strata_run *run, const strata_problem *problem, option_id id) {
  const strata_option *option = strata_option_at((int)id);
  const analysis_kind analysis = run->form.analysis;
  const bool is_load =
      id == OPTION_SOURCE_TERM || id == OPTION_FORCE_X || id == OPTION_FORCE_Y || id == OPTION_THERMAL_STRAIN;
  if (is_load && analysis == MODES) return "with analysis = modes, which takes all loads as 0";
  if ((id == OPTION_MAX_PHASES || id == OPTION_GROWTH) && analysis == TRANSIENT)
    return "with analysis = transient, whose phases are its frames";
  if (!option->shown_if || strcmp(option->shown_if, "analysis") != 0) return NULL;
  if (!strstr(option->shown_for, strata_option_at(OPTION_ANALYSIS)->choice((int)analysis)))
    return analysis == STEADY  ? "with analysis = steady"
           : analysis == MODES ? "with analysis = modes"
                               : "with analysis = transient";
  if (id == OPTION_INITIAL_RATE && !has_second_order(run->form.system))
    return "without an inertia, or dt(dt(u)) in equations";
  if (id != OPTION_CAPACITY && id != OPTION_INERTIA) return NULL;
  if (run->form.system->elastic) return "with physics = elasticity, where the mass is the density";
  if (has_equations(problem)) return "beside equations: write the term there, with dt(u)";
  return id == OPTION_CAPACITY && analysis == MODES && has_second_order(run->form.system) &&
                 !is_zero(problem, id)
             ? "on modes that have an inertia"
             : NULL;
}

static const char *reason_in_physics(const strata_run *run, const strata_problem *problem, option_id id) {
  const strata_option *option = strata_option_at((int)id);
  if (id == OPTION_ERROR_DENSITY && !(run->form.system && run->form.system->error_density.results))
    return "without indicator = formula";
  if (!option->shown_if || strcmp(option->shown_if, "physics") != 0) return NULL;
  const bool elastic = run->option[OPTION_PHYSICS] == PHYSICS_ELASTICITY;
  if (elastic != !strcmp(option->shown_for, "elasticity"))
    return elastic ? "with physics = elasticity" : "without physics = elasticity";
  if (id == OPTION_PLANE && run->geometry.axisymmetric) return "with coordinates = axisymmetric";
  if (id == OPTION_DENSITY && run->form.analysis == STEADY && !is_forced_by_density(problem))
    return "unless a force uses it, as in force_y = -9.81*density";
  const bool replaced = !elastic && id != OPTION_FIELDS && id != OPTION_EQUATIONS && has_equations(problem);
  return replaced ? "beside equations, which take the place of the coefficients" : NULL;
}

/* Why the option has no effect, or NULL. */
static const char *reason_for(const strata_run *run, const strata_problem *problem, option_id id) {
  const char *reason = reason_in_physics(run, problem, id);
  return reason ? reason : reason_in_time(run, problem, id);
}

strata_status warn_of_idle_options(strata_run *run, const strata_problem *problem) {
  for (option_id id = 0; id < OPTION_COUNT && !run->form.interpolates; id++) {
    const char *reason = is_set(problem, id) ? reason_for(run, problem, id) : NULL;
    if (reason) TRY(warn(&run->warnings, "%s has no effect %s", strata_option_at((int)id)->name, reason));
  }
  const bool damped = run->form.analysis == TRANSIENT && is_set(problem, OPTION_INERTIA) &&
                      !is_set(problem, OPTION_CAPACITY) && !reason_for(run, problem, OPTION_INERTIA);
  return damped ? warn(&run->warnings,
                       "capacity is 1, its default, which damps the waves; with capacity = 0 they keep their "
                       "energy")
                : STRATA_OK;
}
