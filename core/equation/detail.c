/* Interpolating the arrays of a mesh that is finer than the start mesh. */
#include "equation/binder.h"

bool interpolates_point_array(const equation *eq) {
  for (ptrdiff_t i = 0; eq->interpolates && i < eq->exact.code.code.count; i++) {
    const instruction *step = &eq->exact.code.code.at[i];
    if (step->op != OP_INPUT || step->input.id < FIRST_FIELD) continue;
    const field *f = &eq->fields.at[step->input.id - FIRST_FIELD];
    if (!f->cell_array && !f->callback.value) return true;
  }
  return false;
}

/* Each point is moved just inside one of its triangles, to be on that side of any slit. */
strata_status equation_use_detail(equation *eq, const start_mesh *detail, strata_error *error) {
  equation on_detail = *eq;
  on_detail.start = eq->detail = detail;
  if (!interpolates_point_array(eq)) return STRATA_OK;
  SCOPED bool *taken = NULL;
  TRY(ALLOCATE(taken, detail->points.count));
  for (int corner = 0; corner < 3 * detail->triangles.count; corner++) {
    const int t = corner / 3, v = detail->triangles.at[t].v[corner % 3];
    if (taken[v]) continue;
    taken[v] = true;
    datum d = {.point = between(detail->points.at[v], start_centroid(detail, t), 1e-6)};
    TRY(equation_sample(&on_detail, &eq->exact, &(sites){1, 1, &d.point.x, &d.point.y, &t, NULL}, &d.value,
                        error));
    TRY(PUSH(eq->data, d));
  }
  return STRATA_OK;
}
