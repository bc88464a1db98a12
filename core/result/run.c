#include "result/run.h"

#include "mesh/rebuild.h"

static void release_values(phase *record) {
  hierarchy_destroy(&record->mesh);
  free(record->births);
  free(record->u);
  function_free(&record->modal);
  fields_free(&record->fields);
  fields_free(&record->dual_fields);
  fields_free(&record->rates);
  fields_free(&record->modes);
  free(record->squared_indicators);
  free(record->dual);
  free(record->dual_indicators);
  free(record->goal_indicators);
  *record = (phase){record->extent, .row = record->row};
}

void phase_free(phase *record) {
  release_values(record);
  free(record->row);
}

void strata_run_destroy(strata_run *run) {
  if (!run) return;
  for (ptrdiff_t k = 0; k < run->phases.count; k++) phase_free(&run->phases.at[k]);
  free(run->phases.at);
  free(run->columns.at);
  warnings_free(&run->warnings);
  warnings_free(&run->used_names);
  hierarchy_free(&run->mesh);
  free(run->singular.at);
  free(run->basis);
  form_free(&run->form);
  geometry_free(&run->geometry);
  start_free(&run->start);
  start_free(&run->background);
  free(run);
}

int strata_run_phase_count(const strata_run *run) { return (int)run->phases.count; }
int strata_run_has_frames(const strata_run *run) { return run->form.analysis == TRANSIENT; }

int strata_run_uses(const strata_run *run, const char *name) {
  EACH_ITEM (used, run->used_names)
    if (!strcmp(*used, name)) return 1;
  return 0;
}

const char *strata_run_stop_reason(const strata_run *run) { return run->stop_reason ? run->stop_reason : ""; }

const char *strata_run_warning(const strata_run *run, int index) {
  return index >= 0 && index < run->warnings.count ? run->warnings.at[index] : NULL;
}

const char *strata_run_column(const strata_run *run, int index) {
  return index >= 0 && index < run->columns.count ? run->columns.at[index].name : NULL;
}

const char *strata_run_quantity(const strata_run *run, int index) {
  return index >= 0 && index < run->form.quantities.count ? run->form.quantities.at[index].name : NULL;
}

const char *strata_run_field(const strata_run *run, int index) {
  const equation_system *system = run->form.system;
  return index < 0 || index >= (system ? system->fields : 1) ? NULL : system ? system->name[index] : "u";
}

static phase *phase_at(const strata_run *run, int number) {
  const ptrdiff_t index = number == -1 ? run->phases.count - 1 : number;
  return index < 0 || index >= run->phases.count ? NULL : &run->phases.at[index];
}

strata_status find_phase(const strata_run *run, int number, const phase **record, strata_error *error) {
  if (!(*record = phase_at(run, number)))
    return REFUSE(error, "there is no phase %d: the run has finished %td", number, run->phases.count);
  return (*record)->squared_indicators ? STRATA_OK : REFUSE(error, "phase %d has been released", number);
}

void strata_run_release_phase(strata_run *run, int number) {
  if (phase_at(run, number)) release_values(phase_at(run, number));
}

double strata_run_history(const strata_run *run, int number, const char *name) {
  const phase *record = phase_at(run, number);
  if (!name || !record) return NAN;
  for (ptrdiff_t i = 0; i < run->columns.count; i++)
    if (!strcmp(name, run->columns.at[i].name)) return record->row[run->columns.at[i].place];
  return NAN;
}
