#include "form/background.h"

#include "domain/locate.h"
#include "form/binder.h"
#include "form/evaluate.h"

/* Points move by these shares of the way to a centroid, to be on its side of a slit. The first is only to
 * break the tie; the second must survive the remeshing of the boundary. */
static const double OFF_SLIT = 1e-9, DATA_OFF_SLIT = 1e-6;

bool interpolates_point_array(const weak_form *form) {
  for (ptrdiff_t i = 0; form->interpolates && i < form->exact.code.code.count; i++) {
    const instruction *step = &form->exact.code.code.at[i];
    if (step->op != OP_INPUT || step->input.id < FIRST_USER_INPUT) continue;
    const user_input *f = &form->inputs.at[step->input.id - FIRST_USER_INPUT];
    if (!f->cell_array && !f->callback.value) return true;
  }
  return false;
}

int background_at(const weak_form *form, int root, vec2 point, int guess) {
  return start_locate_remeshed(form->background, between(point, start_centroid(form->start, root), OFF_SLIT),
                               guess);
}

strata_status form_use_background(weak_form *form, const start_mesh *background, strata_error *error) {
  weak_form on_background = *form;
  start_mesh borrowed = *background;
  on_background.geometry = &(geometry){.start = &borrowed};
  on_background.start = form->background = background;
  if (!interpolates_point_array(form)) return STRATA_OK;
  SCOPED bool *taken = NULL;
  TRY(ALLOCATE(taken, background->points.count));
  for (int corner = 0; corner < 3 * background->triangles.count; corner++) {
    const int t = corner / 3, v = background->triangles.at[t].v[corner % 3];
    if (taken[v]) continue;
    taken[v] = true;
    datum d = {.point = between(background->points.at[v], start_centroid(background, t), DATA_OFF_SLIT)};
    TRY(form_sample(&on_background, &form->exact,
                    &(evaluation_points){1, 1, &d.point.x, &d.point.y, &t, NULL}, &d.value, error));
    TRY(PUSH(form->data, d));
  }
  return STRATA_OK;
}
