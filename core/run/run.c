/* Creating a run. */
#include "run/run.h"

#include <time.h>

#include "domain/build.h"
#include "formula/token.h"
#include "mesh/peaks.h"

double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static strata_status bind_equation(strata_run *run, const strata_problem *problem, strata_error *error) {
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
  return form_build(&run->form, &run->start, &text, &run->warnings, error);
}

/* A point array is its own interpolant on the input's mesh. So the run starts from a coarse one. */
static strata_status start_coarse(strata_run *run, const strata_problem *problem, strata_error *error) {
  form_free(&run->form);
  run->form = (weak_form){0};
  TRY(start_coarsen(&run->start, &run->background, &run->warnings, error));
  TRY(bind_equation(run, problem, error));
  return form_use_background(&run->form, &run->background, error);
}

static strata_status set_up(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                            strata_error *error) {
  for (option_id id = 0; id < OPTION_COUNT; id++)
    TRY(parse_option(id, option_text(problem, id), &run->option[id], error));
  const bool remesh = run->option[OPTION_REMESH] != 0,
             interpolates = !is_blank(option_text(problem, OPTION_INTERPOLATE));
  TRY(start_build(&run->start, domain, (merge_policy)run->option[OPTION_MERGE_POINTS],
                  remesh && !interpolates, &run->warnings, error));
  TRY(bind_equation(run, problem, error));
  if (interpolates && (remesh || interpolates_point_array(&run->form)))
    TRY(start_coarse(run, problem, error));
  TRY(check_strategy(run, error));
  return name_columns(run);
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

void strata_run_destroy(strata_run *run) {
  if (!run) return;
  for (ptrdiff_t k = 0; k < run->phases.count; k++) phase_free(&run->phases.at[k]);
  free(run->phases.at);
  free(run->columns.at);
  warnings_free(&run->warnings);
  space_free(&run->space);
  form_free(&run->form);
  forest_free(&run->forest);
  start_free(&run->start);
  start_free(&run->background);
  free(run);
}

int strata_run_phase_count(const strata_run *run) { return (int)run->phases.count; }
const char *strata_run_stop_reason(const strata_run *run) { return run->stop_reason ? run->stop_reason : ""; }

const char *strata_run_warning(const strata_run *run, int index) {
  return index >= 0 && index < run->warnings.count ? run->warnings.at[index] : NULL;
}
