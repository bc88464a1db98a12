/* Interpolating the arrays of a mesh that is finer than the start mesh. */
#include "form/binder.h"

bool interpolates_point_array(const weak_form *form) {
  for (ptrdiff_t i = 0; form->interpolates && i < form->exact.code.code.count; i++) {
    const instruction *step = &form->exact.code.code.at[i];
    if (step->op != OP_INPUT || step->input.id < FIRST_FIELD) continue;
    const field *f = &form->fields.at[step->input.id - FIRST_FIELD];
    if (!f->cell_array && !f->callback.value) return true;
  }
  return false;
}

/* Each point is moved just inside one of its triangles, to be on that side of any slit. */
strata_status form_use_background(weak_form *form, const start_mesh *background, strata_error *error) {
  weak_form on_background = *form;
  on_background.start = form->background = background;
  if (!interpolates_point_array(form)) return STRATA_OK;
  SCOPED bool *taken = NULL;
  TRY(ALLOCATE(taken, background->points.count));
  for (int corner = 0; corner < 3 * background->triangles.count; corner++) {
    const int t = corner / 3, v = background->triangles.at[t].v[corner % 3];
    if (taken[v]) continue;
    taken[v] = true;
    datum d = {.point = between(background->points.at[v], start_centroid(background, t), 1e-6)};
    TRY(form_sample(&on_background, &form->exact,
                    &(evaluation_points){1, 1, &d.point.x, &d.point.y, &t, NULL}, &d.value, error));
    TRY(PUSH(form->data, d));
  }
  return STRATA_OK;
}
