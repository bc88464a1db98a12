/* Creating a run, and reading its history. */
#include "run/run.h"

#include <time.h>

#include "mesh/peaks.h"

static const char *const COLUMNS[FIRST_FLUX_COLUMN] = {
    "phase",     "unknowns",    "triangles", "error_estimate", "energy_norm", "energy_error",
    "max_error", "effectivity", "cycles",    "seconds",        "integral"};

double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static strata_status name_columns(strata_run *run) {
  TRY(RESIZE(run->columns, FIRST_FLUX_COLUMN + run->eq.rules.count));
  for (int i = 0; i < run->columns.count; i++)
    if (i < FIRST_FLUX_COLUMN)
      format(run->columns.at[i], sizeof(column_name), "%s", COLUMNS[i]);
    else
      format(run->columns.at[i], sizeof(column_name), "flux_%d", i - FIRST_FLUX_COLUMN + 1);
  return STRATA_OK;
}

static strata_status set_up(strata_run *run, const strata_problem *problem, const strata_domain *domain,
                            strata_error *error) {
  const equation_text text = {option_text(problem, OPTION_DIFFUSION),
                              option_text(problem, OPTION_DIFFUSION_Y),
                              option_text(problem, OPTION_DIFFUSION_XY),
                              option_text(problem, OPTION_REACTION),
                              option_text(problem, OPTION_SOURCE_TERM),
                              option_text(problem, OPTION_EXACT_SOLUTION),
                              option_text(problem, OPTION_DEFINITIONS),
                              option_text(problem, OPTION_BOUNDARY_CONDITIONS),
                              &problem->callbacks};
  for (option_id id = 0; id < OPTION_COUNT; id++)
    TRY(parse_option(id, option_text(problem, id), &run->option[id], error));
  TRY(start_build(&run->start, domain, (merge_policy)run->option[OPTION_MERGE_POINTS],
                  run->option[OPTION_REMESH] != 0, &run->warnings, error));
  TRY(choose_peaks(&run->start));
  TRY(equation_build(&run->eq, &run->start, &text, &run->warnings, error));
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
  equation_free(&run->eq);
  start_free(&run->start);
  free(run);
}

int strata_run_phase_count(const strata_run *run) { return (int)run->phases.count; }
const char *strata_run_stop_reason(const strata_run *run) { return run->stop_reason ? run->stop_reason : ""; }

const char *strata_run_warning(const strata_run *run, int index) {
  return index >= 0 && index < run->warnings.count ? run->warnings.at[index] : NULL;
}

const char *strata_run_column(const strata_run *run, int index) {
  return index >= 0 && index < run->columns.count ? run->columns.at[index] : NULL;
}

strata_status find_phase(const strata_run *run, int number, const phase **record, strata_error *error) {
  const ptrdiff_t index = number == -1 ? run->phases.count - 1 : number;
  if (index < 0 || index >= run->phases.count)
    return REFUSE(error, "there is no phase %d: the run has finished %td", number, run->phases.count);
  *record = &run->phases.at[index];
  return STRATA_OK;
}

double strata_run_history(const strata_run *run, int number, const char *name) {
  const phase *record;
  if (!name || find_phase(run, number, &record, NULL)) return NAN;
  for (ptrdiff_t i = 0; i < run->columns.count; i++)
    if (!strcmp(name, run->columns.at[i])) return record->row[i];
  return NAN;
}
