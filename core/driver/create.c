/* Creating a run: from a problem and a domain to a start mesh and a weak form. And starting it. */
#include "base/clock.h"
#include "domain/build.h"
#include "driver/idle.h"
#include "driver/loops.h"
#include "driver/strategy.h"
#include "form/background.h"
#include "form/curves.h"
#include "formula/token.h"
#include "general/indicator.h"
#include "geometry/fit.h"
#include "geometry/lagrange.h"
#include "mesh/peaks.h"
#include "problem/problem.h"

static strata_status bend_fitted(void *bent, const fitted_side *fitted) {
  return bend_onto(bent, fitted->side, fitted->curve);
}

/* An edge takes the first curve that it is given. */
static strata_status bend_mesh(strata_run *run, const form_text *text, const strata_domain *domain,
                               strata_error *error) {
  const double choice = run->option[OPTION_CURVED_EDGES];
  if (choice == CURVED_OFF)
    return is_blank(text->curves) ? STRATA_OK
                                  : warn(&run->warnings, "curves has no effect with curved_edges = off");
  if (choice == CURVED_FIT && run->start.plane.surface)
    return REFUSE(error,
                  "curved_edges = fit needs a flat domain; a surface follows its cells of higher order");
  SCOPED_BY(bending_free) bending bent = {0};
  TRY(bending_init(&bent, &run->geometry));
  TRY(follow_curves(&bent, text, &run->warnings, error));
  TRY(follow_cells(&bent, domain));
  if (choice == CURVED_FIT) TRY(fit_curves(&bent, run->option[OPTION_CORNER_ANGLE], bend_fitted, &bent));
  return bending_finish(&bent, error);
}

static form_text text_of(strata_run *run, const strata_problem *problem) {
  const unsigned needs = indicator_at((int)run->option[OPTION_INDICATOR])->needs;
#define TEXT(id) option_text(problem, OPTION_##id)
  return (form_text){TEXT(DIFFUSION),
                     TEXT(DIFFUSION_Y),
                     TEXT(DIFFUSION_XY),
                     {TEXT(CONVECTION_X), TEXT(CONVECTION_Y)},
                     TEXT(REACTION),
                     TEXT(SOURCE_TERM),
                     TEXT(YOUNG_MODULUS),
                     TEXT(POISSON_RATIO),
                     TEXT(DENSITY),
                     {TEXT(FORCE_X), TEXT(FORCE_Y)},
                     TEXT(THERMAL_STRAIN),
                     TEXT(FIELDS),
                     TEXT(EQUATIONS),
                     TEXT(INITIAL_VALUE),
                     TEXT(EXACT_SOLUTION),
                     TEXT(DEFINITIONS),
                     TEXT(BOUNDARY_CONDITIONS),
                     TEXT(INTERPOLATE),
                     TEXT(CURVES),
                     TEXT(QUANTITIES),
                     TEXT(GOAL),
                     needs & NEEDS_DENSITY ? TEXT(ERROR_DENSITY) : NULL,
                     TEXT(CAPACITY),
                     TEXT(INERTIA),
                     TEXT(INITIAL_RATE),
                     TEXT(SHIFT),
                     (analysis_kind)run->option[OPTION_ANALYSIS],
                     (int)run->option[OPTION_MODES],
                     run->option[OPTION_PHYSICS] == PHYSICS_ELASTICITY,
                     run->option[OPTION_PLANE] == PLANE_STRAIN,
                     needs_definite(run, (char[1]){0}, 1),
                     &problem->callbacks,
                     needs & NEEDS_CURVATURE,
                     &run->used_names};
#undef TEXT
}

static strata_status build_form(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                                strata_error *error) {
  const form_text text = text_of(run, problem);
  run->geometry =
      (geometry){&run->start, .axisymmetric = run->option[OPTION_COORDINATES] == COORDINATES_AXISYMMETRIC};
  TRY(bend_mesh(run, &text, domain, error));
  TRY(check_axisymmetry(&run->geometry, error));
  TRY(form_build(&run->form, &run->geometry, &text, &run->warnings, error));
  TRY(choose_peaks(&run->start));
  return geometry_measure(&run->geometry);
}

/* A point array is its own interpolant on the input's mesh. So the run starts from a coarse one. */
static strata_status start_coarse(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                                  strata_error *error) {
  form_free(&run->form);
  geometry_free(&run->geometry);
  run->form = (weak_form){0};
  run->geometry = (geometry){0};
  TRY(start_coarsen(&run->start, &run->background, &run->warnings, error));
  TRY(build_form(run, problem, domain, error));
  return form_use_background(&run->form, &run->background, error);
}

static strata_status set_up(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                            strata_error *error) {
  for (option_id id = 0; id < OPTION_COUNT; id++)
    TRY(parse_option(id, option_text(problem, id), &run->option[id], error));
  for (ptrdiff_t i = 0; i < domain->warnings.count; i++)
    TRY(warn(&run->warnings, "%s", domain->warnings.at[i]));
  const bool remesh = run->option[OPTION_REMESH] != 0,
             interpolates = !is_blank(option_text(problem, OPTION_INTERPOLATE));
  TRY(check_analysis(run, problem, error));
  TRY(start_build(&run->start, domain, (merge_policy)run->option[OPTION_MERGE_POINTS],
                  remesh && !interpolates, &run->warnings, error));
  TRY(build_form(run, problem, domain, error));
  if (interpolates && (remesh || interpolates_point_array(&run->form)))
    TRY(start_coarse(run, problem, domain, error));
  TRY(check_strategy(run, error));
  TRY(warn_of_idle_options(run, problem));
  return name_columns(&run->columns, &run->form, error);
}

strata_status strata_run_create(strata_run **run, const strata_problem *problem, const strata_domain *domain,
                                strata_error *error) {
  const double began = seconds_now();
  if (ALLOCATE(*run, 1)) return conclude(STRATA_NO_MEMORY, error);
  const strata_status status = set_up(*run, problem, domain, error);
  (*run)->seconds = seconds_now() - began;
  if (status == STRATA_OK) return status;
  strata_run_destroy(*run);
  *run = NULL;
  return conclude(status, error);
}

strata_status strata_run_solve(strata_run *run, strata_monitor monitor, void *context, strata_error *error) {
  if (run->stop_reason) return REFUSE(error, "this run has been solved already");
  const strata_status status =
      (run->form.analysis == TRANSIENT ? run_frames : run_phases)(run, monitor, context, error);
  if (status != STRATA_OK)
    run->stop_reason = status == STRATA_CANCELLED   ? "cancelled"
                       : status == STRATA_NO_MEMORY ? "out_of_memory"
                                                    : "error";
  return conclude(status, error);
}
