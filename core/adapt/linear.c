#include "adapt/linear.h"

strata_status list_linear(const space *s, linear_triangle **all) {
  SCOPED start_triangle *linked = NULL;
  SCOPED map sides = {0};
  TRY(ALLOCATE(*all, s->mesh.slots));
  TRY(ALLOCATE(linked, s->mesh.slots));
  TRY(map_reserve(&sides, 3 * (ptrdiff_t)s->mesh.slots));
  for (int k = 0; k < s->mesh.slots; k++) {
    const int leaf = s->mesh.leaves.at[k], slot = slot_of(&s->mesh, leaf);
    linear_triangle *t = *all + slot;
    *t = (linear_triangle){leaf, .map = tree_map(&s->mesh, leaf)};
    for (int i = 0; i < 3; i++) t->v[i] = linked[slot].v[i] = node_of(1, &s->mesh, leaf, i);
    gather(1, &s->mesh, leaf, s->u.at, t->u);
    t->gradient = affine_gradient(&t->map, (vec2){t->u[1] - t->u[0], t->u[2] - t->u[0]});
    TRY(link_triangle(linked, slot, &sides));
  }
  for (int slot = 0; slot < s->mesh.slots; slot++)
    memcpy((*all)[slot].neighbor, linked[slot].neighbor, sizeof linked->neighbor);
  return STRATA_OK;
}
