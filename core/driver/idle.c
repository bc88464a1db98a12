#include "driver/idle.h"

#include "form/binder.h"

static bool is_set(const strata_problem *problem, option_id id) {
  const span text = span_trim(span_of(option_text(problem, id)));
  return problem->text[id] && !span_is(text, strata_option_at((int)id)->default_value) &&
         !(id == OPTION_SOURCE_TERM && (span_is(text, "auto") || span_is(text, "0")));
}

static bool is_forced_by_density(const strata_problem *problem) {
  return mentions(span_of(option_text(problem, OPTION_FORCE_X)), "density") ||
         mentions(span_of(option_text(problem, OPTION_FORCE_Y)), "density") ||
         mentions(span_of(option_text(problem, OPTION_QUANTITIES)), "density");
}

/* Why the option has no effect, or NULL. */
static const char *reason_for(const strata_run *run, const strata_problem *problem, option_id id) {
  const strata_option *option = strata_option_at((int)id);
  if (id == OPTION_ERROR_DENSITY && !(run->form.system && run->form.system->error_density.results))
    return "without indicator = formula";
  if (!option->shown_if || strcmp(option->shown_if, "physics") != 0) return NULL;
  const bool elastic = run->option[OPTION_PHYSICS] == PHYSICS_ELASTICITY;
  if (elastic != !strcmp(option->shown_for, "elasticity"))
    return elastic ? "with physics = elasticity" : "without physics = elasticity";
  if (id == OPTION_PLANE && run->geometry.axisymmetric) return "with coordinates = axisymmetric";
  if (id == OPTION_DENSITY && !is_forced_by_density(problem))
    return "unless a force uses it, as in force_y = -9.81*density";
  const bool replaced = !elastic && id != OPTION_FIELDS && id != OPTION_EQUATIONS &&
                        is_set(problem, OPTION_EQUATIONS) &&
                        !is_blank(option_text(problem, OPTION_EQUATIONS));
  return replaced ? "beside equations, which take the place of the coefficients" : NULL;
}

strata_status warn_of_idle_options(strata_run *run, const strata_problem *problem) {
  for (option_id id = 0; id < OPTION_COUNT && !run->form.interpolates; id++) {
    const char *reason = is_set(problem, id) ? reason_for(run, problem, id) : NULL;
    if (reason) TRY(warn(&run->warnings, "%s has no effect %s", strata_option_at((int)id)->name, reason));
  }
  return STRATA_OK;
}
