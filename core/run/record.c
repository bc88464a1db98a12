#include "run/record.h"

#include "element/true_error.h"
#include "run/measure.h"

/* How many triangles of the last phase are gone. */
static int count_divided(const refiner *r, const phase *last) {
  const tree *mesh = &r->space->mesh;
  int divided = 0;
  if (r->forest) {
    divided = last->slots;
    for (ptrdiff_t t = 0; t < r->stage.origins.count; t++)
      divided -= is_within(r->stage.origins.at[t], last->extent);
  } else {
    for (ptrdiff_t j = last->pairs; j < mesh->pairs.count; j++)
      for (int k = 0; k < 2; k++)
        divided += (unsigned)mesh->pairs.at[j].parent[k] < 4U * (unsigned)last->pairs;
  }
  return divided;
}

static void describe_step(const strata_run *run, const refiner *r, double *row) {
  row[COLUMN_REFINED_FRACTION] = row[COLUMN_PREDICTED_REDUCTION] = row[COLUMN_ACHIEVED_REDUCTION] = NAN;
  if (!run->phases.count) return;
  const phase *last = &run->phases.at[run->phases.count - 1];
  row[COLUMN_REFINED_FRACTION] = (double)count_divided(r, last) / last->slots;
  row[COLUMN_PREDICTED_REDUCTION] =
      isnan(r->predicted) ? optimal_reduction(r->space, last->nodes) : r->predicted;
  row[COLUMN_ACHIEVED_REDUCTION] = row[COLUMN_ERROR_ESTIMATE] / last->row[COLUMN_ERROR_ESTIMATE];
}

static strata_status add_true_errors(const strata_run *run, const indicators *found, double *row,
                                     strata_error *error) {
  true_errors errors = {NAN, NAN, NULL, NULL};
  if (run->form.has_exact && run->option[OPTION_MEASURE_ERRORS] != 0)
    TRY(measure_errors(&run->space, error_scale(found), &errors, error));
  row[COLUMN_ENERGY_ERROR] = errors.energy;
  row[COLUMN_MAX_ERROR] = errors.largest;
  row[COLUMN_EFFECTIVITY] = errors.energy == 0 ? 1 : found->estimate / errors.energy;
  return STRATA_OK;
}

static strata_status fill_row(strata_run *run, const solved_phase *solved, double *row, strata_error *error) {
  const indicators *found = solved->refiner->found;
  row[COLUMN_PHASE] = (double)run->phases.count;
  row[COLUMN_UNKNOWNS] = node_count(&run->space);
  row[COLUMN_TRIANGLES] = run->space.mesh.slots;
  row[COLUMN_ERROR_ESTIMATE] = found->estimate;
  row[COLUMN_INDICATOR_ESTIMATE] = found->own_estimate;
  row[COLUMN_ENERGY_NORM] = sqrt(solver_energy(solved->solver));
  row[COLUMN_CYCLES] = solved->solver->cycles;
  row[COLUMN_INTEGRAL] = solved->integral;
  row[COLUMN_WORK] = solved->work;
  describe_step(run, solved->refiner, row);
  TRY(measure_fluxes(solved->solver, row + FIRST_FLUX_COLUMN, error));
  row[COLUMN_SECONDS] = run->seconds += seconds_now() - solved->began;
  return add_true_errors(run, found, row, error);
}

static strata_status fill_record(strata_run *run, const solved_phase *solved, phase *record,
                                 strata_error *error) {
  TRY(ALLOCATE(record->u, record->nodes));
  TRY(ALLOCATE(record->row, run->columns.count));
  TRY(ALLOCATE(record->squared_indicators, record->slots));
  memcpy(record->u, run->space.u.at, (size_t)record->nodes * sizeof *record->u);
  copy_shares(solved->refiner->found, record->squared_indicators);
  TRY(fill_row(run, solved, record->row, error));
  return PUSH(run->phases, *record);
}

strata_status keep_phase(strata_run *run, const solved_phase *solved, strata_error *error) {
  const space *s = &run->space;
  phase record = {(int)s->mesh.pairs.count, node_count(s), s->mesh.slots, forest_extent(&run->forest),
                  .unit = solved->refiner->found->unit};
  const strata_status status = fill_record(run, solved, &record, error);
  if (status != STRATA_OK) phase_free(&record);
  return status;
}
