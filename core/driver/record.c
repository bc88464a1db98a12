#include "driver/record.h"

#include "base/clock.h"
#include "base/parallel.h"
#include "fem/true_error.h"
#include "hp/hp.h"

static void describe_step(const strata_run *run, const solution *s, double predicted, double *row) {
  row[COLUMN_REFINED_FRACTION] = row[COLUMN_PREDICTED_REDUCTION] = row[COLUMN_ACHIEVED_REDUCTION] = NAN;
  if (!run->phases.count) return;
  const phase *last = &run->phases.at[run->phases.count - 1];
  row[COLUMN_REFINED_FRACTION] =
      (double)run->mesh.methods->count_replaced(&run->mesh, last->extent) / last->extent.leaves;
  row[COLUMN_PREDICTED_REDUCTION] =
      isnan(predicted) ? optimal_reduction(s, last->row[COLUMN_UNKNOWNS]) : predicted;
  row[COLUMN_ACHIEVED_REDUCTION] = row[COLUMN_ERROR_ESTIMATE] / last->row[COLUMN_ERROR_ESTIMATE];
}

static strata_status add_true_errors(const strata_run *run, solution *s, double *row, strata_error *error) {
  true_errors errors = {NAN, NAN, NULL, NULL};
  if (run->form.has_exact && run->option[OPTION_MEASURE_ERRORS] != 0) {
    SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
    nodal_view view;
    TRY(view_solution(s, &view, error));
    TRY(hierarchy_leaves(view.d->mesh, &leaves));
    TRY(measure_errors(view.d, &leaves, view.u, error_scale(&s->estimate), &errors, error));
  }
  row[COLUMN_ENERGY_ERROR] = errors.energy;
  row[COLUMN_MAX_ERROR] = errors.largest;
  row[COLUMN_EFFECTIVITY] = errors.energy == 0 ? 1 : s->estimate.error / errors.energy;
  return STRATA_OK;
}

static strata_status keep_copy(const solution *s, double **copy, const double *values, int count) {
  TRY(ALLOCATE(*copy, count));
  parallel_copy(s->d->threads, *copy, values, count);
  return STRATA_OK;
}

static strata_status keep_quantities(const solution *s, const appraisal *found, phase *record) {
  const weak_form *form = s->d->form;
  for (ptrdiff_t i = 0; i < form->quantities.count; i++) {
    record->row[quantity_column(form, i)] = found->quantities[i].value;
    record->row[quantity_column(form, i) + 1] = found->quantities[i].error;
  }
  if (!form->goal) return STRATA_OK;
  TRY(keep_copy(s, &record->dual, found->dual.z, found->dual.size));
  TRY(keep_copy(s, &record->dual_indicators, found->dual.indicators, record->extent.leaves));
  return keep_copy(s, &record->goal_indicators, found->shares, record->extent.leaves);
}

static strata_status keep_values(const strata_run *run, const solution *s, phase *record) {
  TRY(s->hp ? function_copy(&record->modal, hp_solution(s->d))
            : keep_copy(s, &record->u, s->u.at, record->extent.nodes));
  TRY(ALLOCATE(record->squared_indicators, record->extent.leaves));
  record->unit = s->d->methods->copy_indicators(s->d, record->squared_indicators);
  return ALLOCATE(record->row, quantity_column(&run->form, run->form.quantities.count));
}

/* The true errors are no part of the solve, so their time is not counted. */
static strata_status fill_record(strata_run *run, solution *s, const assessment *as, double predicted,
                                 double began, phase *record, strata_error *error) {
  TRY(keep_values(run, s, record));
  TRY(keep_quantities(s, &as->found, record));
  double *row = record->row;
  row[COLUMN_PHASE] = (double)run->phases.count;
  row[COLUMN_UNKNOWNS] = s->unknowns;
  row[COLUMN_TRIANGLES] = record->extent.leaves;
  row[COLUMN_ERROR_ESTIMATE] = s->estimate.error;
  row[COLUMN_INDICATOR_ESTIMATE] = s->estimate.indicator_error;
  row[COLUMN_ENERGY_NORM] = sqrt(s->energy);
  row[COLUMN_RELATIVE_ESTIMATE] = relative_estimate(s);
  row[COLUMN_ERROR_BOUND] = as->bound;
  row[COLUMN_CYCLES] = s->solver.cycles;
  row[COLUMN_WORK] = s->work;
  describe_step(run, s, predicted, row);
  TRY(s->d->methods->integrate(s->d, s->u.at, s->solver.cg.r.at, &row[COLUMN_INTEGRAL],
                               row + FIRST_FLUX_COLUMN, error));
  row[COLUMN_SECONDS] = run->seconds += seconds_now() - began;
  TRY(add_true_errors(run, s, row, error));
  return PUSH(run->phases, *record);
}

strata_status keep_phase(strata_run *run, solution *s, const assessment *as, double predicted, double began,
                         strata_error *error) {
  phase record = {.extent = hierarchy_extent(&run->mesh)};
  const strata_status status = fill_record(run, s, as, predicted, began, &record, error);
  if (status != STRATA_OK) phase_free(&record);
  return status;
}
