#include "driver/strategy.h"

#include "form/background.h"
#include "formula/token.h"
#include "general/general.h"
#include "hp/hp.h"
#include "mesh/division.h"
#include "nested/nested.h"
#include "problem/problem.h"

static const division_kind *division_of(const strata_run *run) {
  return division_at((int)run->option[OPTION_DIVISION]);
}
static const indicator_kind *indicator_of(const strata_run *run) {
  return indicator_at((int)run->option[OPTION_INDICATOR]);
}

/* What keeps a run from the nested discretization, or NULL. */
static const char *beyond_nested(const strata_run *run) {
  if (run->form.interpolates) return "an equation, and interpolate has none";
  if (!has_tree(division_of(run))) return "division = newest_vertex";
  return run->option[OPTION_INDICATOR] != 0 ? "indicator = hierarchical" : NULL;
}

/* The first that the indicators of the papers do not know, or NULL. */
static const boundary_condition *newer_condition(const weak_form *form) {
  EACH_ITEM (c, form->conditions)
    if (is_tie(c) || c->place != ON_EDGES) return c;
  return NULL;
}

static strata_status check_indicator(const strata_run *run, const indicator_kind *kind,
                                     const division_kind *division, strata_error *error) {
  const weak_form *form = &run->form;
  if (kind->needs & (NEEDS_EQUATION | NEEDS_DENSITY) && form->interpolates)
    return REFUSE(error, "indicator = %s needs an equation, and interpolate has none", kind->name);
  if (kind->needs & NEEDS_EQUATION && newer_condition(form))
    return REFUSE(error, "indicator = %s knows only given values and fluxes on edges, not %s", kind->name,
                  newer_condition(form)->data.name[0]);
  if (kind->needs & NEEDS_DEGREE_1 && !(kind->needs & NEEDS_EQUATION) && form->start->plane.surface)
    return REFUSE(error, "indicator = %s takes second derivatives in a plane, and the domain is not flat",
                  kind->name);
  if (kind->needs & NEEDS_BISECTION && division->generations != 1)
    return REFUSE(error, "indicator = %s tries out a bisection, so it does not go with division = %s",
                  kind->name, division->name);
  if (kind->needs & NEEDS_DEGREE_1 && run->option[OPTION_DEGREE] != 1)
    return REFUSE(error, "indicator = %s is for linear triangles: it needs degree = 1, not %g", kind->name,
                  run->option[OPTION_DEGREE]);
  if (kind->needs & NEEDS_EXACT && !form->has_exact && !form->interpolates)
    return REFUSE(error, "indicator = %s needs an exact_solution", kind->name);
  if ((kind->needs & NEEDS_EXACT && !form->has_exact) ||
      (kind->needs & NEEDS_CURVATURE && !form->curvature.code.results))
    return REFUSE(error, "indicator = %s needs a derivative that a callback lacks", kind->name);
  if (kind->needs & NEEDS_CURVATURE && interpolates_point_array(form))
    return REFUSE(
        error, "indicator = %s needs second derivatives, which a point array lacks: use sewell_approximate",
        kind->name);
  return STRATA_OK;
}

static strata_status check_hp(const strata_run *run, strata_error *error) {
  if (beyond_nested(run)) return REFUSE(error, "adaptivity = hp needs %s", beyond_nested(run));
  if (run->option[OPTION_MARKING] != 0)
    return REFUSE(error, "adaptivity = hp marks by its hp_strategy, so it does not go with marking = %s",
                  marking_at((int)run->option[OPTION_MARKING])->name);
  if (run->option[OPTION_DISCRETIZATION] != DISCRETIZATION_AUTO && !run->form.system)
    return REFUSE(error, "adaptivity = hp has a discretization of its own: it needs discretization = auto");
  return STRATA_OK;
}

bool needs_definite(const strata_run *run, char *option, size_t size) {
  if (indicator_of(run)->needs & NEEDS_DEGREE_1)
    format(option, size, "indicator = %s", indicator_of(run)->name);
  else if (run->option[OPTION_DISCRETIZATION] == DISCRETIZATION_NESTED)
    format(option, size, "discretization = nested");
  else if (run->option[OPTION_CYCLES] > 0)
    format(option, size, "cycles = %g", run->option[OPTION_CYCLES]);
  else
    return false;
  return true;
}

const char *kind_of_system(const weak_form *form) {
  const equation_system *system = form->system;
  if (form->analysis != STEADY)
    return form->analysis == MODES ? "the run has analysis = modes" : "the run has analysis = transient";
  if (system->elastic) return "the problem is one of elasticity";
  if (system->fields > 1) return "the problem has several fields";
  if (system->nonlinear) return "the problem is nonlinear";
  if (system->equation.convected) return "the problem has convection";
  if (system->error_density.results) return "the run has indicator = formula";
  return form->coefficients.code.results ? "a reaction is negative, or a flux rule has a gradient"
                                         : "the problem is given by equations";
}

static bool is_given(const strata_problem *problem, option_id id) {
  const char *text = option_text(problem, id);
  return !is_blank(text) && !span_is(span_trim(span_of(text)), "none");
}

strata_status check_analysis(const strata_run *run, const strata_problem *problem, strata_error *error) {
  static const option_id CHOICES[] = {OPTION_INDICATOR, OPTION_ADAPTIVITY, OPTION_DIVISION, OPTION_MARKING};
  const analysis_kind analysis = (analysis_kind)run->option[OPTION_ANALYSIS];
  const char *name = strata_option_at(OPTION_ANALYSIS)->choice((int)analysis);
  if (analysis == STEADY) return STRATA_OK;
  if (!is_blank(option_text(problem, OPTION_INTERPOLATE)))
    return REFUSE(error, "analysis = %s needs an equation, and interpolate has none", name);
  if (is_given(problem, OPTION_GOAL))
    return REFUSE(error, "a goal is for analysis = steady, not %s; set goal = none", name);
  if (analysis == MODES && is_given(problem, OPTION_QUANTITIES))
    return REFUSE(
        error, "quantities do not go with analysis = modes, whose size is arbitrary; set quantities = none");
  for (int i = 0; i < (analysis == MODES ? 1 : COUNT_OF(CHOICES)); i++) {
    const strata_option *option = strata_option_at((int)CHOICES[i]);
    if (run->option[CHOICES[i]] != 0)
      return REFUSE(error, "%s = %s does not go with analysis = %s, which needs %s = %s", option->name,
                    option->choice((int)run->option[CHOICES[i]]), name, option->name, option->choice(0));
  }
  return STRATA_OK;
}

static strata_status check_system(strata_run *run, strata_error *error) {
  char option[NAME_SIZE];
  if (needs_definite(run, option, sizeof option))
    return REFUSE(error, "%s is for the linear, symmetric and definite equation of one field, but %s", option,
                  kind_of_system(&run->form));
  if (!run->form.system->may_lock || run->option[OPTION_DEGREE] >= 4) return STRATA_OK;
  return warn(&run->warnings,
              "with poisson_ratio near 0.5, triangles of degree %g lock: they are too stiff, and their "
              "stresses oscillate. Take "
              "degree = 4 or more",
              run->option[OPTION_DEGREE]);
}

strata_status check_strategy(strata_run *run, strata_error *error) {
  if (run->form.system) TRY(check_system(run, error));
  if (is_hp(run)) return check_hp(run, error);
  const division_kind *division = division_of(run);
  const indicator_kind *indicator = indicator_of(run);
  const marking_strategy *marking = marking_at((int)run->option[OPTION_MARKING]);
  if (marking->needs_energy && indicator->norm != IN_ENERGY)
    return REFUSE(error,
                  "marking = %s predicts the error in the energy norm, which indicator = %s does not measure",
                  marking->name, indicator->name);
  if (run->form.goal && run->option[OPTION_INDICATOR] != 0)
    return REFUSE(error, "a goal has its own indicator, so it does not go with indicator = %s",
                  indicator->name);
  if (run->form.goal && marking->needs_energy)
    return REFUSE(error, "marking = %s predicts the error in the energy norm, so it does not go with a goal",
                  marking->name);
  if (run->option[OPTION_DISCRETIZATION] == DISCRETIZATION_NESTED && beyond_nested(run))
    return REFUSE(error, "discretization = nested needs %s", beyond_nested(run));
  if (!has_tree(division) && run->option[OPTION_CYCLES] > 0)
    return REFUSE(error, "division = %s is solved directly, without multigrid: it needs cycles = 0",
                  division->name);
  return check_indicator(run, indicator, division, error);
}

strata_status discretize(strata_run *run, discretization **d) {
  const int wanted = (int)run->option[OPTION_DEGREE], degree = is_hp(run) ? 1 : wanted;
  TRY(ALLOCATE(run->basis, 1));
  basis_prepare(run->basis, degree, FOR_BISECTION);
  TRY(hierarchy_init(&run->mesh, division_of(run), &run->geometry, degree));
  const discretization setting = {NULL,       &run->form,        run->basis,
                                  &run->mesh, most_threads(run), &run->singular};
  if (is_hp(run)) return hp_create(d, setting, wanted, hp_strategy_at((int)run->option[OPTION_HP_STRATEGY]));
  return beyond_nested(run) || run->option[OPTION_DISCRETIZATION] == DISCRETIZATION_GENERAL
             ? general_create(d, setting, indicator_of(run), run->option[OPTION_NORM])
             : nested_create(d, setting);
}
