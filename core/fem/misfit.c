#include "fem/misfit.h"

#include "domain/locate.h"
#include "fem/basis.h"

/* Points that follow each other mostly share a leaf. */
static location locate_near(const hierarchy *mesh, const leaf_mesh *leaves, int last, vec2 point) {
  const affine_map map = leaf_map(leaves, last);
  const vec2 reference = affine_inverse(&map, point);
  if (depth_inside(reference) >= 0) return (location){last, reference};
  const int root = start_locate_remeshed(mesh->geometry->start, point, leaves->at[last].root);
  if (root < 0) return (location){.leaf = NO_TRIANGLE};
  return locate_on_leaves(mesh, leaves, root, point);
}

strata_status raise_to_misfits(const weak_form *form, const hierarchy *mesh, leaf_mesh *leaves,
                               const double *u, double *largest, double *in_leaf) {
  if (form->data.count) TRY(leaves_index(leaves));
  int last = 0;
  for (ptrdiff_t i = 0; i < form->data.count; i++) {
    const location where = locate_near(mesh, leaves, last, form->data.at[i].point);
    if (where.leaf == NO_TRIANGLE) continue;
    const double misfit = fabs(value_at(leaves, u, where) - form->data.at[i].value);
    last = where.leaf;
    *largest = larger(*largest, misfit);
    if (in_leaf) in_leaf[last] = larger(in_leaf[last], misfit);
  }
  return STRATA_OK;
}
