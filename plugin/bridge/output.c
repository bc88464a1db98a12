#include "bridge/output.h"

#include <vtkCellType.h>

#include "bridge/support.h"
#include "bridge/texts.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

static void destroy_snapshot(void *snapshot) { strata_snapshot_destroy(snapshot); }
static void destroy_domain(void *domain) { strata_domain_destroy(domain); }
static void close_loan(vtkc_loan **loan) { vtkc_loan_close(*loan); }

static strata_status empty_on_failure(strata_status status, vtkDataObject *object) {
  if (status != STRATA_OK) vtkc_clear(object);
  return status;
}

static bool lend_array(vtkDataObject *grid, const strata_array *array, vtkc_loan *loan) {
  const vtkc_place place = array->place == STRATA_ON_POINTS ? VTKC_POINTS : VTKC_CELLS;
  const vtkc_type type = array->type == STRATA_DOUBLE ? VTKC_DOUBLE
                         : array->type == STRATA_INT  ? VTKC_INT
                                                      : VTKC_BYTE;
  const vtkc_layout layout = {array->name, type, array->components, vtkc_count(grid, place)};
  return vtkc_add_array(grid, place, layout, array->values, loan);
}

static bool lend_snapshot(vtkDataObject *grid, const strata_snapshot *snapshot, vtkc_loan *loan) {
  const int degree = strata_snapshot_degree(snapshot);
  bool done =
      vtkc_set_points(grid, strata_snapshot_point_count(snapshot), strata_snapshot_points(snapshot), loan) &&
      vtkc_set_uniform_cells(grid, strata_snapshot_cell_count(snapshot),
                             degree == 1 ? VTK_TRIANGLE : VTK_LAGRANGE_TRIANGLE,
                             (degree + 1) * (degree + 2) / 2, strata_snapshot_cells(snapshot), loan);
  for (int i = 0; done && strata_snapshot_array(snapshot, i); i++)
    done = lend_array(grid, strata_snapshot_array(snapshot, i), loan);
  return done;
}

static bool add_field(vtkDataObject *grid, const char *name, vtkc_type type, const void *value) {
  return vtkc_add_array(grid, VTKC_FIELD, (vtkc_layout){name, type, 1, 1}, value, NULL);
}

static bool add_column(vtkDataObject *grid, const strata_run *run, int phase, const char *column) {
  return add_field(grid, column, VTKC_DOUBLE, (double[]){strata_run_history(run, phase, column)});
}

/* The quantities are the last columns. */
static bool add_quantities(vtkDataObject *grid, const strata_run *run, int phase) {
  const char *first = strata_run_quantity(run, 0), *column;
  bool reached = false;
  for (int i = 0; first && (column = strata_run_column(run, i)); i++)
    if ((reached |= !strcmp(column, first)) && !add_column(grid, run, phase, column)) return false;
  return true;
}

static bool annotate(vtkDataObject *grid, const strata_run *run, int phase) {
  const int unknowns = (int)strata_run_history(run, phase, "unknowns");
  const char *reason = strata_run_stop_reason(run);
  return add_field(grid, "phase", VTKC_INT, &phase) && add_field(grid, "unknowns", VTKC_INT, &unknowns) &&
         add_column(grid, run, phase, "error_estimate") &&
         add_field(grid, "stop_reason", VTKC_TEXT, &reason) && add_column(grid, run, phase, "error_bound") &&
         (!strata_run_has_frames(run) || add_column(grid, run, phase, "time")) &&
         add_quantities(grid, run, phase);
}

static strata_status fill_phase(const strata_run *run, int phase, vtkDataObject *parts, vtkDataObject *grid,
                                strata_error *error) {
  strata_snapshot *snapshot;
  TRY(strata_snapshot_create(&snapshot, run, phase, error));
  SCOPED_BY(close_loan) vtkc_loan *loan = vtkc_loan_open(snapshot, destroy_snapshot);
  TRY(enough_memory(loan && lend_snapshot(grid, snapshot, loan) && annotate(grid, run, phase), error));
  vtkc_set_active(grid, strata_snapshot_scalars(snapshot)->name, strata_snapshot_vectors(snapshot)->name);
  if (!parts) return STRATA_OK;
  TRY(enough_memory(vtkc_pass_field(parts, grid), error));
  return pass_texts(parts, strata_snapshot_source_cells(snapshot), grid, error);
}

strata_status output_phase(const strata_run *run, int phase, vtkDataObject *parts, vtkDataObject *grid,
                           strata_error *error) {
  return empty_on_failure(fill_phase(run, phase, parts, grid, error), grid);
}

static strata_status fill_history(const strata_run *run, vtkDataObject *table, strata_error *error) {
  const int phases = strata_run_phase_count(run);
  SCOPED double *values = NULL;
  TRY(ALLOCATE(values, phases, error));
  const char *column;
  for (int i = 0; (column = strata_run_column(run, i)); i++) {
    for (int phase = 0; phase < phases; phase++) values[phase] = strata_run_history(run, phase, column);
    const vtkc_layout layout = {column, VTKC_DOUBLE, 1, phases};
    TRY(enough_memory(vtkc_add_array(table, VTKC_ROWS, layout, values, NULL), error));
  }
  return STRATA_OK;
}

strata_status output_history(const strata_run *run, vtkDataObject *table, strata_error *error) {
  return empty_on_failure(fill_history(run, table, error), table);
}

static bool lend_domain(vtkDataObject *grid, const strata_domain *domain, vtkc_loan *loan) {
  const int count = strata_domain_cell_count(domain);
  SCOPED unsigned char *types = malloc((size_t)count + 1);
  SCOPED int *offsets = calloc((size_t)count + 1, sizeof *offsets);
  if (!types || !offsets) return false;
  const int *points = strata_domain_vtk_cells(domain, types, offsets);
  bool done = vtkc_set_points(grid, strata_domain_point_count(domain), strata_domain_points(domain), loan);
  for (int i = 0; done && i < count; i++)
    done = vtkc_add_cell(grid, types[i], offsets[i + 1] - offsets[i], points + offsets[i]);
  for (int i = 0; done && strata_domain_array(domain, i); i++)
    done = lend_array(grid, strata_domain_array(domain, i), loan);
  return done;
}

strata_status output_mesh_file(const char *path, vtkDataObject *grid,
                               void (*warn)(void *context, const char *text), void *context,
                               strata_error *error) {
  strata_domain *domain;
  TRY(strata_domain_read(&domain, path, error));
  for (int i = 0; strata_domain_warning(domain, i); i++) warn(context, strata_domain_warning(domain, i));
  SCOPED_BY(close_loan) vtkc_loan *loan = vtkc_loan_open(domain, destroy_domain);
  return empty_on_failure(enough_memory(loan && lend_domain(grid, domain, loan), error), grid);
}
