#include "run/view.h"

static double value_at(const phase_view *view, int root, vec2 point) {
  const tree *mesh = view->mesh;
  const frame start = start_frame(mesh->start, root);
  vec2 reference = frame_reference(&start, point);
  int t = 4 * root;
  while (!is_leaf_in(view, t)) {
    const int child = child_containing(reference);
    const frame f = frame_child(&REFERENCE_FRAME, child);
    reference = frame_reference(&f, reference);
    /* Rounding must not carry the point further out with each generation. */
    reference = (vec2){larger(reference.x, 0), larger(reference.y, 0)};
    reference = times(1 / larger(1, reference.x + reference.y), reference);
    t = mesh->child.at[t] + child;
  }
  double u[MAX_NODES];
  basis_values at;
  gather(mesh->layout.degree, mesh, t, view->phase->u, u);
  nodal_basis(&mesh->layout, reference, &at);
  return dot(triangle_size(mesh->layout.degree), at.value, u);
}

strata_status strata_run_evaluate(const strata_run *run, int number, int count, const double *xyz,
                                  double *values, strata_error *error) {
  SCOPED_BY(view_free) phase_view view = {0};
  TRY(view_phase(&view, run, number, error));
  if (run->forest.kind) TRY(conclude(build_search(&view.stage.mesh), error));
  for (ptrdiff_t i = 0; i < count; i++) {
    const vec2 point = plane_project(&run->start.plane, xyz + 3 * i);
    const int root = start_locate(view.mesh->start, point);
    values[i] = root < 0 ? NAN : value_at(&view, root, point);
  }
  return STRATA_OK;
}
