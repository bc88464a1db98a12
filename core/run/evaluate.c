#include "run/run.h"

static double value_at(const tree *mesh, const phase *record, int root, vec2 point) {
  const frame start = start_frame(mesh->start, root);
  vec2 reference = frame_reference(&start, point);
  int t = 4 * root;
  while (!is_leaf_in(mesh, record, t)) {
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
  gather(mesh->layout.degree, mesh, t, record->u, u);
  nodal_basis(&mesh->layout, reference, &at);
  return dot(triangle_size(mesh->layout.degree), at.value, u);
}

strata_status strata_run_evaluate(const strata_run *run, int number, int count, const double *xyz,
                                  double *values, strata_error *error) {
  const phase *record;
  TRY(find_phase(run, number, &record, error));
  for (ptrdiff_t i = 0; i < count; i++) {
    const vec2 point = plane_project(&run->start.plane, xyz + 3 * i);
    int root;
    TRY(conclude(start_locate(&run->start, point, &root), error));
    values[i] = root < 0 ? NAN : value_at(&run->space.mesh, record, root, point);
  }
  return STRATA_OK;
}
