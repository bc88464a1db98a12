/* Creating a run: from a problem and a domain to a start mesh and a weak form. */
#include "base/clock.h"
#include "domain/build.h"
#include "driver/strategy.h"
#include "form/background.h"
#include "formula/token.h"
#include "general/indicator.h"
#include "mesh/peaks.h"
#include "problem/problem.h"

static strata_status build_form(strata_run *run, const strata_problem *problem, strata_error *error) {
  const form_text text = {option_text(problem, OPTION_DIFFUSION),
                          option_text(problem, OPTION_DIFFUSION_Y),
                          option_text(problem, OPTION_DIFFUSION_XY),
                          option_text(problem, OPTION_REACTION),
                          option_text(problem, OPTION_SOURCE_TERM),
                          option_text(problem, OPTION_EXACT_SOLUTION),
                          option_text(problem, OPTION_DEFINITIONS),
                          option_text(problem, OPTION_BOUNDARY_CONDITIONS),
                          option_text(problem, OPTION_INTERPOLATE),
                          &problem->callbacks,
                          indicator_at((int)run->option[OPTION_INDICATOR])->needs & NEEDS_CURVATURE};
  TRY(choose_peaks(&run->start));
  TRY(geometry_init(&run->geometry, &run->start));
  return form_build(&run->form, &run->geometry, &text, &run->warnings, error);
}

/* A point array is its own interpolant on the input's mesh. So the run starts from a coarse one. */
static strata_status start_coarse(strata_run *run, const strata_problem *problem, strata_error *error) {
  form_free(&run->form);
  geometry_free(&run->geometry);
  run->form = (weak_form){0};
  run->geometry = (geometry){0};
  TRY(start_coarsen(&run->start, &run->background, &run->warnings, error));
  TRY(build_form(run, problem, error));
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
  TRY(build_form(run, problem, error));
  if (interpolates && (remesh || interpolates_point_array(&run->form)))
    TRY(start_coarse(run, problem, error));
  TRY(check_strategy(run, error));
  return name_columns(&run->columns, (int)run->form.conditions.count);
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
