/* The history's columns, and reading it. */
#include "run/run.h"

static const char *const COLUMNS[FIRST_FLUX_COLUMN] = {"phase",
                                                       "unknowns",
                                                       "triangles",
                                                       "error_estimate",
                                                       "energy_norm",
                                                       "energy_error",
                                                       "max_error",
                                                       "effectivity",
                                                       "cycles",
                                                       "seconds",
                                                       "integral",
                                                       "indicator_estimate",
                                                       "refined_fraction",
                                                       "predicted_reduction",
                                                       "achieved_reduction",
                                                       "work"};

static strata_status add_columns(strata_run *run, int first, int end) {
  for (int place = first; place < end; place++) {
    heading added = {.place = place};
    if (place < FIRST_FLUX_COLUMN)
      format(added.name, sizeof added.name, "%s", COLUMNS[place]);
    else
      format(added.name, sizeof added.name, "flux_%d", place - FIRST_FLUX_COLUMN + 1);
    TRY(PUSH(run->columns, added));
  }
  return STRATA_OK;
}

/* The fluxes follow the integral: programs that read columns by position rely on it. */
strata_status name_columns(strata_run *run) {
  TRY(add_columns(run, 0, COLUMN_INTEGRAL + 1));
  TRY(add_columns(run, FIRST_FLUX_COLUMN, FIRST_FLUX_COLUMN + (int)run->form.conditions.count));
  return add_columns(run, COLUMN_INTEGRAL + 1, FIRST_FLUX_COLUMN);
}

const char *strata_run_column(const strata_run *run, int index) {
  return index >= 0 && index < run->columns.count ? run->columns.at[index].name : NULL;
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
    if (!strcmp(name, run->columns.at[i].name)) return record->row[run->columns.at[i].place];
  return NAN;
}
