#include "element/spot.h"

spot find_spot(const tree *mesh, int pairs, int root, vec2 point) {
  const affine_map start = start_map(mesh->start, root);
  vec2 reference = affine_inverse(&start, point);
  int t = 4 * root;
  while (!was_leaf(mesh, pairs, t)) {
    const int child = child_containing(reference);
    const affine_map f = affine_child(&IDENTITY, child);
    reference = affine_inverse(&f, reference);
    /* Rounding must not carry the point further out with each generation. */
    reference = (vec2){larger(reference.x, 0), larger(reference.y, 0)};
    reference = times(1 / larger(1, reference.x + reference.y), reference);
    t = mesh->child.at[t] + child;
  }
  return (spot){t, reference};
}

double value_in(const tree *mesh, const double *u, spot where) {
  double local[MAX_NODES];
  basis_values at;
  gather(mesh->layout.degree, mesh, where.leaf, u, local);
  nodal_basis(&mesh->layout, where.reference, &at);
  return dot(triangle_size(mesh->layout.degree), at.value, local);
}
