#include "fem/components.h"

#include "base/sets.h"

/* Sets of the nodes of the first mesh. */
static strata_status join_nodes(const linear_operator *a, const leaf_mesh *leaves, int **sets) {
  TRY(sets_create(sets, leaves->node_count));
  const int joined = a->ties ? triangle_size(leaves->layout->degree) : 3;
  for (int k = 0; k < leaves->count; k++)
    for (int i = 1; i < joined; i++) sets_join(*sets, leaf_nodes(leaves, k)[0], leaf_nodes(leaves, k)[i]);
  if (!a->ties) return STRATA_OK;
  EACH_ITEM (t, a->ties->all) sets_join(*sets, t->node, t->master);
  EACH_ITEM (s, a->ties->springs)
    if (s->value != 0) sets_join(*sets, s->row[0], s->row[1]);
  return STRATA_OK;
}

static strata_status find_components(const linear_operator *a, const leaf_mesh *leaves) {
  null_space *null = a->null_space;
  const triangle_list *roots = &leaves->geometry->start->triangles;
  SCOPED int *sets = NULL;
  SCOPED int *number = NULL; /* of a set's component, plus 1 */
  TRY(join_nodes(a, leaves, &sets));
  TRY(ALLOCATE(number, leaves->node_count));
  TRY(ALLOCATE(null->component_of_root, roots->count));
  for (int root = 0; root < roots->count; root++) {
    int *own = &number[sets_find(sets, roots->at[root].v[0])];
    if (!*own) TRY(PUSH(null->components, (component){roots->at[root].v[0], .singular = true}));
    if (!*own) *own = (int)null->components.count;
    null->component_of_root[root] = *own - 1;
    null->components.at[*own - 1].area += leaves->geometry->areas[root];
  }
  null->dimension = (int)null->components.count;
  return STRATA_OK;
}

static strata_status weigh_nodes(null_space *null, const basis *tables, const leaf_mesh *leaves) {
  null->integral.count = 0;
  TRY(EXTEND(null->integral, leaves->node_count));
  TRY(RESIZE(null->component_of_node, leaves->node_count));
  for (int k = 0; k < leaves->count; k++) {
    const triangle t = leaf_triangle(leaves, k);
    double integrals[MAX_NODES];
    integrate_basis(tables, leaves->geometry, &t, integrals);
    for (int i = 0; i < triangle_size(tables->layout.degree); i++) {
      const int node = leaf_nodes(leaves, k)[i];
      null->component_of_node.at[node] = null->component_of_root[t.root];
      null->integral.at[node] += integrals[i];
    }
  }
  if (!has_metric(leaves->geometry)) return STRATA_OK;
  for (ptrdiff_t c = 0; c < null->components.count; c++) null->components.at[c].area = 0;
  for (int i = 0; i < leaves->node_count; i++)
    null->components.at[null->component_of_node.at[i]].area += null->integral.at[i];
  return STRATA_OK;
}

static void anchor(null_space *null, int index) {
  null->dimension -= null->components.at[index].singular;
  null->components.at[index].singular = false;
}

/* A component is singular if it has no fixed node and no antiperiodic one, and A 1 = 0 on it. Operators get
 * that zero exactly. */
strata_status update_null_space(const linear_operator *a, const basis *tables, const leaf_mesh *leaves) {
  null_space *null = a->null_space;
  SCOPED double *ones = NULL;
  SCOPED double *row_sums = NULL;
  if (!null->component_of_root) TRY(find_components(a, leaves));
  for (int k = 0; k < leaves->count && null->dimension; k++)
    for (int i = 0; i < 3; i++)
      if (a->fixed[leaf_nodes(leaves, k)[i]]) anchor(null, null->component_of_root[leaves->at[k].root]);
  if (!null->dimension) return STRATA_OK;
  TRY(weigh_nodes(null, tables, leaves));
  TRY(ALLOCATE(ones, a->size));
  TRY(ALLOCATE(row_sums, a->size));
  for (int i = 0; i < a->size; i++) ones[i] = 1;
  a->apply(a->context, ones, row_sums);
  for (int i = 0; i < a->size; i++)
    if (row_sums[i] != 0) anchor(null, null->component_of_node.at[i]);
  for (ptrdiff_t i = 0; a->ties && i < a->ties->all.count; i++)
    if (a->ties->all.at[i].sign < 0) anchor(null, null->component_of_node.at[a->ties->all.at[i].node]);
  return STRATA_OK;
}
