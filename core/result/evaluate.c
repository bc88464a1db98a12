/* The solution of a phase at the caller's points. */
#include "base/text.h"
#include "geometry/locate.h"
#include "result/run.h"

static strata_status evaluate(const strata_run *run, const phase *record, int field, int count,
                              const double *xyz, double *values) {
  SCOPED int *cell_of_point = NULL;
  SCOPED vec2 *points = NULL;
  SCOPED int_list cells = {0};
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  TRY(ALLOCATE(cell_of_point, count));
  TRY(ALLOCATE(points, count));
  for (ptrdiff_t i = 0; i < count; i++) {
    const int root =
        geometry_locate(&run->geometry, own_position(&run->start.plane, xyz + 3 * i), &points[i]);
    const int cell = cell_of_point[i] =
        root < 0 ? NO_TRIANGLE : hierarchy_locate(&run->mesh, record->extent, root, points[i]);
    if (cell != NO_TRIANGLE) TRY(PUSH(cells, cell));
  }
  TRY(run->mesh.methods->leaves(&run->mesh, record->extent,
                                record->u && cells.count < record->extent.leaves ? &cells : NULL, &leaves));
  TRY(leaves_index(&leaves));
  for (ptrdiff_t i = 0; i < count; i++) {
    values[i] = NAN;
    if (cell_of_point[i] == NO_TRIANGLE) continue;
    const location where = leaves_locate(&leaves, cell_of_point[i], points[i]);
    values[i] = record->u ? value_at(&leaves, record->u, where)
                          : function_at(record->fields.count ? &record->fields.at[field] : &record->modal,
                                        where, NULL);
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
      return count > 0 ? conclude(evaluate(run, record, i, count, xyz, values), error) : STRATA_OK;
    list_word(offer, sizeof offer, strata_run_field(run, i));
  }
  return REFUSE(error, "there is no field '%s'; the run has %s", field ? field : "", offer);
}

strata_status strata_run_evaluate(const strata_run *run, int number, int count, const double *xyz,
                                  double *values, strata_error *error) {
  return strata_run_evaluate_field(run, number, strata_run_field(run, 0), count, xyz, values, error);
}
