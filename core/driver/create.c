/* Creating a run: from a problem and a domain to a start mesh and a weak form. */
#include "base/clock.h"
#include "domain/build.h"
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

static strata_status build_form(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                                strata_error *error) {
  const form_text text = {option_text(problem, OPTION_DIFFUSION),
                          option_text(problem, OPTION_DIFFUSION_Y),
                          option_text(problem, OPTION_DIFFUSION_XY),
                          option_text(problem, OPTION_REACTION),
                          option_text(problem, OPTION_SOURCE_TERM),
                          option_text(problem, OPTION_EXACT_SOLUTION),
                          option_text(problem, OPTION_DEFINITIONS),
                          option_text(problem, OPTION_BOUNDARY_CONDITIONS),
                          option_text(problem, OPTION_INTERPOLATE),
                          option_text(problem, OPTION_CURVES),
                          option_text(problem, OPTION_QUANTITIES),
                          option_text(problem, OPTION_GOAL),
                          &problem->callbacks,
                          indicator_at((int)run->option[OPTION_INDICATOR])->needs & NEEDS_CURVATURE,
                          &run->used_names};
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
  TRY(start_build(&run->start, domain, (merge_policy)run->option[OPTION_MERGE_POINTS],
                  remesh && !interpolates, &run->warnings, error));
  TRY(build_form(run, problem, domain, error));
  if (interpolates && (remesh || interpolates_point_array(&run->form)))
    TRY(start_coarse(run, problem, domain, error));
  TRY(check_strategy(run, error));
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

/* By Euler's formula, two triangles and three edges. A mesh has about degree^2 nodes for each vertex. */
enum { MAX_CELLS_PER_VERTEX = 5 };

static double number_of(const strata_problem *problem, option_id id) {
  double number = 0;
  (void)parse_option(id, option_text(problem, id), &number, NULL); /* it was checked when it was set */
  return number;
}

int strata_run_will_have_one_phase(const strata_problem *problem, const strata_domain *domain) {
  const double degree = number_of(problem, OPTION_DEGREE);
  double cells = 0;
  EACH_ITEM (cell, domain->cells) cells += cell->size >= (cell->kind == STRATA_POLYLINE ? 2 : 3);
  return number_of(problem, OPTION_REMESH) == 0 &&
         cells * degree * degree >= MAX_CELLS_PER_VERTEX * number_of(problem, OPTION_MAX_UNKNOWNS);
}
