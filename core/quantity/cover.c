#include "quantity/cover.h"

/* An edge of the start triangle is the one that it runs along. */
facet edge_facet(const broken_space *space, int leaf, int edge) {
  const leaf_mesh *leaves = &space->leaves;
  const start_mesh *start = space->d->form->start;
  const int root = leaves->at[leaf].root, other = leaf_across(leaves, leaf, edge).triangle;
  facet found = {leaf, edge, -1, 1};
  if (other != NO_TRIANGLE && leaves->at[other].root == root) return found;
  const vec2 along = minus(leaf_point(leaves, leaf, next3(edge)), leaf_point(leaves, leaf, edge));
  double best = -INFINITY;
  for (int e = 0; e < 3; e++) {
    const vec2 side = minus(start_corner(start, root, next3(e)), start_corner(start, root, e));
    const double agreement = inner(along, side) / norm(side);
    if (agreement > best) found.root_edge = e;
    best = larger(best, agreement);
  }
  return found;
}

strata_status find_steps(const survey *sv, const measure *m, facet on, const affine_map *tile,
                         hidden_part *found) {
  *found = (hidden_part){0};
  if (!m->formula.steps.results || m->formula.steps.depends & ON_SOLUTION) return STRATA_OK;
  const affine_map map = leaf_map(&sv->space->leaves, on.leaf);
  triangle t = {.root = sv->space->leaves.at[on.leaf].root, .tags = tag_of(0, on.root_edge)};
  for (int c = 0; c < 3; c++) t.corner[c] = affine_point(&map, affine_point(tile, along_edge(c, 0)));
  TRY(find_hidden_part(sv->form, &m->formula, &t, on.edge < 0 ? -1 : 0, found));
  found->inside = affine_inverse(&map, found->inside);
  found->outside = affine_inverse(&map, found->outside);
  return STRATA_OK;
}

int cover_leaf(const broken_space *space, const measure *m, int leaf, facet facets[3]) {
  const start_mesh *start = space->d->form->start;
  const int root = space->leaves.at[leaf].root;
  int count = 0;
  if (m->place == IN_REGION && !(m->outside && m->outside[root])) facets[count++] = inside_of(leaf);
  for (int e = 0; e < 3 && m->place == ON_EDGES; e++) {
    facet on = edge_facet(space, leaf, e);
    if (on.root_edge < 0) continue;
    const int side = 3 * root + on.root_edge;
    on.weight = map_get(&m->sides, key_of(side_vertex(start, side, 0), side_vertex(start, side, 1))) / 2.0;
    if (on.weight > 0) facets[count++] = on;
  }
  return count;
}
