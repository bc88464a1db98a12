#include "driver/frame.h"

#include "base/clock.h"
#include "driver/record.h"
#include "driver/system_record.h"
#include "mesh/rebuild.h"
#include "system/indicators.h"

/* A triangle is at a jump if it is less than so many times as wide as the finest there. */
static const double AT_JUMP = 30;

/* The gauge alone knows of those. */
static void add_layers(const gauge *g, system_estimate *e) {
  const int m = e->reference->space.fields;
  double total = 0;
  for (ptrdiff_t k = 0; k < e->of_leaf.count; k++) {
    double lack = 0;
    for (int field = 0; field < m && e->of_leaf.at[k].peclet > 1; field++)
      lack += e->weight[field] * g->at.at[k * m + field].lack;
    total += e->of_leaf.at[k].squared = larger(e->of_leaf.at[k].squared, lack);
  }
  e->error = sqrt(total);
}

strata_status estimate_frame(const march *ma, double *relative, strata_error *error) {
  motion *m = ma->motion;
  system_estimate *e = &m->base.estimate;
  const leaf_mesh *leaves = &m->base.mesh.leaves;
  for (int group = 0; group < m->form->system->fields; group++)
    e->least_variation[group] = size_at_frame(ma, group);
  m->form->shift = 1 / m->gauge.end_time;
  TRY(estimate_system(e, error));
  add_layers(&m->gauge, e);
  const standing now = standing_of_system(&m->base);
  double kept = 0;
  for (int k = 0; k < leaves->count; k++)
    kept += leaf_area(leaves, k) > square(AT_JUMP * m->mesh->finest[leaves->at[k].root])
                ? e->of_leaf.at[k].squared
                : 0;
  *relative = now.at_precision || kept <= ma->motion->gauge.of_group->noise ? 0 : sqrt(kept / e->variation);
  return STRATA_OK;
}

static bool shows_rates(const equation_system *system) {
  EACH_ITEM (array, system->arrays)
    if (array->components.depends & ON_RATE) return true;
  return false;
}

static strata_status keep_mesh(const motion *m, phase *record) {
  TRY(hierarchy_rebuild(&record->mesh, m->mesh, &m->base.mesh.leaves, NULL, m->degree));
  record->extent = hierarchy_extent(record->mesh);
  TRY(ALLOCATE(record->births, m->births.count));
  memcpy(record->births, m->births.at, (size_t)m->births.count * sizeof *record->births);
  return STRATA_OK;
}

static strata_status fill_frame(strata_run *run, const march *ma, system_readings *readings, phase *record,
                                strata_error *error) {
  system_solution *s = &ma->motion->base;
  const equation_system *system = run->form.system;
  SCOPED double_list residual = {0};
  TRY(keep_mesh(ma->motion, record));
  TRY(begin_record(run, standing_of_system(s), record));
  TRY(keep_system(s, NULL, ma->work, record));
  if (shows_rates(system))
    TRY(export_vectors(&s->solved.space, system->in_time.order, s->solved.offsets.at, &record->rates));
  TRY(keep_fluxes(&s->solved, &residual, record, error));
  record->row[COLUMN_STEPS] = ma->steps;
  if (!run->form.quantities.count) return STRATA_OK;
  TRY(corners_update(&s->corners, &s->estimate));
  TRY(read_quantities(readings, s, true, error));
  keep_readings(&run->form, readings->quantities, record);
  return STRATA_OK;
}

static strata_status add_frame(strata_run *run, const march *ma, double time, double began,
                               system_readings *readings, phase *record, strata_error *error) {
  TRY(fill_frame(run, ma, readings, record, error));
  double *row = record->row;
  row[COLUMN_TIME] = time;
  row[COLUMN_SECONDS] = run->seconds += seconds_now() - began;
  if (measures_errors(run))
    TRY(sum_true_errors(&ma->motion->base.estimate, &row[COLUMN_ENERGY_ERROR], &row[COLUMN_MAX_ERROR],
                        error));
  set_effectivity(row);
  return PUSH(run->phases, *record);
}

strata_status keep_frame(strata_run *run, const march *ma, double time, double began,
                         system_readings *readings, strata_error *error) {
  phase record = {0};
  const strata_status status = add_frame(run, ma, time, began, readings, &record, error);
  if (status != STRATA_OK) phase_free(&record);
  return status;
}
