#include "fem/components.h"

#include "base/sets.h"

static strata_status find_components(null_space *null, const geometry *g) {
  const start_triangle *roots = g->start->triangles.at;
  const int count = (int)g->start->triangles.count;
  SCOPED int *sets = NULL;
  TRY(sets_create(&sets, count));
  for (int root = 0; root < count; root++)
    for (int e = 0; e < 3; e++)
      if (roots[root].neighbor[e] >= 0) sets_join(sets, root, roots[root].neighbor[e] / 3);
  TRY(ALLOCATE(null->component_of_root, count));
  for (int root = 0; root < count; root++) {
    const int first = sets_find(sets, root);
    null->component_of_root[root] =
        first == root ? (int)null->components.count : null->component_of_root[first];
    if (first == root) TRY(PUSH(null->components, (component){roots[root].v[0], .singular = true}));
    null->components.at[null->component_of_root[root]].area += g->areas[root];
  }
  null->dimension = (int)null->components.count;
  return STRATA_OK;
}

static strata_status weigh_nodes(null_space *null, const basis *tables, const leaf_mesh *leaves) {
  null->integral.count = 0;
  TRY(EXTEND(null->integral, leaves->node_count));
  TRY(RESIZE(null->component_of_node, leaves->node_count));
  for (int k = 0; k < leaves->count; k++)
    for (int i = 0; i < triangle_size(tables->layout.degree); i++) {
      const int node = leaf_nodes(leaves, k)[i];
      null->component_of_node.at[node] = null->component_of_root[leaves->at[k].root];
      null->integral.at[node] += leaf_area(leaves, k) * tables->mean[i];
    }
  return STRATA_OK;
}

/* A component is singular if it has no fixed node, and A 1 = 0 on it. Operators get that zero exactly. */
strata_status update_null_space(const linear_operator *a, const basis *tables, const leaf_mesh *leaves) {
  null_space *null = a->null_space;
  SCOPED double *ones = NULL;
  SCOPED double *row_sums = NULL;
  if (!null->component_of_root) TRY(find_components(null, leaves->geometry));
  TRY(weigh_nodes(null, tables, leaves));
  TRY(ALLOCATE(ones, a->size));
  TRY(ALLOCATE(row_sums, a->size));
  for (int i = 0; i < a->size; i++) ones[i] = 1;
  a->apply(a->context, ones, row_sums);
  for (int i = 0; i < a->size; i++) {
    component *c = &null->components.at[null->component_of_node.at[i]];
    if (!c->singular || (!a->fixed[i] && row_sums[i] == 0)) continue;
    c->singular = false;
    null->dimension--;
  }
  return STRATA_OK;
}
