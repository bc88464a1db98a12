#include "driver/record.h"

#include "base/clock.h"
#include "base/parallel.h"

strata_status keep_copy(int threads, double **copy, const double *values, ptrdiff_t count) {
  TRY(ALLOCATE(*copy, count));
  parallel_copy(threads, *copy, values, (int)count);
  return STRATA_OK;
}

void keep_readings(const weak_form *form, const reading *quantities, phase *record) {
  for (ptrdiff_t i = 0; i < form->quantities.count; i++) {
    record->row[quantity_column(form, i)] = quantities[i].value;
    record->row[quantity_column(form, i) + 1] = quantities[i].error;
  }
}

/* Without a prediction, it is the best rate of the degree. */
static void describe_step(const strata_run *run, standing now, double predicted, double *row) {
  if (!run->phases.count) return;
  const phase *last = &run->phases.at[run->phases.count - 1];
  row[COLUMN_REFINED_FRACTION] =
      (double)run->mesh.methods->count_replaced(&run->mesh, last->extent) / last->extent.leaves;
  row[COLUMN_PREDICTED_REDUCTION] =
      isnan(predicted) ? pow(last->row[COLUMN_UNKNOWNS] / now.unknowns, now.degree / 2.0) : predicted;
  if (isfinite(last->row[COLUMN_ERROR_ESTIMATE]))
    row[COLUMN_ACHIEVED_REDUCTION] = row[COLUMN_ERROR_ESTIMATE] / last->row[COLUMN_ERROR_ESTIMATE];
}

strata_status begin_record(const strata_run *run, standing now, phase *record) {
  TRY(ALLOCATE(record->squared_indicators, record->extent.leaves));
  TRY(ALLOCATE(record->row, quantity_column(&run->form, run->form.quantities.count)));
  double *row = record->row;
  row[COLUMN_PHASE] = (double)run->phases.count;
  row[COLUMN_UNKNOWNS] = now.unknowns;
  row[COLUMN_TRIANGLES] = record->extent.leaves;
  row[COLUMN_ERROR_ESTIMATE] = now.estimate;
  row[COLUMN_RELATIVE_ESTIMATE] = now.relative_estimate;
  row[COLUMN_REFINED_FRACTION] = row[COLUMN_PREDICTED_REDUCTION] = row[COLUMN_ACHIEVED_REDUCTION] = NAN;
  row[COLUMN_ENERGY_ERROR] = row[COLUMN_MAX_ERROR] = NAN;
  return STRATA_OK;
}

void set_effectivity(double *row) {
  row[COLUMN_EFFECTIVITY] =
      row[COLUMN_ENERGY_ERROR] == 0 ? 1 : row[COLUMN_ERROR_ESTIMATE] / row[COLUMN_ENERGY_ERROR];
}

/* The true errors are no part of the solve, so their time is not counted. */
static strata_status fill_record(engine *e, double predicted, double began, phase *record,
                                 strata_error *error) {
  strata_run *run = e->run;
  const standing now = standing_of(e);
  TRY(begin_record(run, now, record));
  TRY(e->methods->record(e, record, error));
  double *row = record->row;
  describe_step(run, now, predicted, row);
  row[COLUMN_SECONDS] = run->seconds += seconds_now() - began;
  if (measures_errors(run))
    TRY(e->methods->measure_errors(e, &row[COLUMN_ENERGY_ERROR], &row[COLUMN_MAX_ERROR], error));
  set_effectivity(row);
  return PUSH(run->phases, *record);
}

strata_status keep_phase(engine *e, double predicted, double began, strata_error *error) {
  phase record = {.extent = hierarchy_extent(&e->run->mesh)};
  const strata_status status = fill_record(e, predicted, began, &record, error);
  if (status != STRATA_OK) phase_free(&record);
  return status;
}
