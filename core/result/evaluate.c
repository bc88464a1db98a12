/* The solution of a phase at the caller's points. */
#include "base/text.h"
#include "geometry/locate.h"
#include "result/run.h"

static strata_status evaluate(const strata_run *run, const phase *record, const hp_function *field, int count,
                              const double *xyz, double *values) {
  SCOPED int *cell_of_point = NULL;
  SCOPED vec2 *points = NULL;
  SCOPED int_list cells = {0};
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  const hierarchy *mesh = hierarchy_of(run, record);
  TRY(ALLOCATE(cell_of_point, count));
  TRY(ALLOCATE(points, count));
  for (ptrdiff_t i = 0; i < count; i++) {
    const int root =
        geometry_locate(&run->geometry, own_position(&run->start.plane, xyz + 3 * i), &points[i]);
    const int cell = cell_of_point[i] =
        root < 0 ? NO_TRIANGLE : hierarchy_locate(mesh, record->extent, root, points[i]);
    if (cell != NO_TRIANGLE) TRY(PUSH(cells, cell));
  }
  TRY(mesh->methods->leaves(mesh, record->extent,
                            record->u && cells.count < record->extent.leaves ? &cells : NULL, &leaves));
  TRY(leaves_index(&leaves));
  for (ptrdiff_t i = 0; i < count; i++) {
    values[i] = NAN;
    if (cell_of_point[i] == NO_TRIANGLE) continue;
    const location where = leaves_locate(&leaves, cell_of_point[i], points[i]);
    values[i] = record->u ? value_at(&leaves, record->u, where) : function_at(field, where, NULL);
  }
  return STRATA_OK;
}

strata_status strata_run_evaluate_field(const strata_run *run, int number, const char *field, int count,
                                        const double *xyz, double *values, strata_error *error) {
  const phase *record;
  char offer[400] = "";
  TRY(find_phase(run, number, &record, error));
  for (int i = 0; strata_run_field(run, i); i++) {
    if (field && !strcmp(field, strata_run_field(run, i)))
      return count > 0 ? conclude(evaluate(run, record,
                                           record->fields.count ? &record->fields.at[i] : &record->modal,
                                           count, xyz, values),
                                  error)
                       : STRATA_OK;
    list_word(offer, sizeof offer, strata_run_field(run, i));
  }
  for (int k = 0, m = (int)record->fields.count; k < record->modes.count; k++) {
    char name[MAX_FIELD_NAME + 20];
    format(name, sizeof name, "mode_%d%s%s", 1 + k / m, m > 1 ? "_" : "",
           m > 1 ? strata_run_field(run, k % m) : "");
    if (field && !strcmp(field, name))
      return count > 0 ? conclude(evaluate(run, record, &record->modes.at[k], count, xyz, values), error)
                       : STRATA_OK;
    list_word(offer, sizeof offer, name);
  }
  return REFUSE(error, "there is no field '%s'; the run has %s", field ? field : "", offer);
}

strata_status strata_run_evaluate(const strata_run *run, int number, int count, const double *xyz,
                                  double *values, strata_error *error) {
  return strata_run_evaluate_field(run, number, strata_run_field(run, 0), count, xyz, values, error);
}
