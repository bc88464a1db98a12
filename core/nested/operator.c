#include "nested/operator.h"

void tree_operator_init(tree_operator *op, const weak_form *form, const basis *tables, tree *mesh,
                        int threads) {
  *op = (tree_operator){.multigrid.elements = &op->elements};
  cache_init(&op->elements, form, tables, mesh, threads);
}

void tree_operator_free(tree_operator *op) {
  cache_free(&op->elements);
  free(op->fixed.at);
  partition_free(&op->cut);
  free(op->outer.at);
  multigrid_free(&op->multigrid);
}

/* ---- Following the tree ---- */

static void fix_dirichlet_edges(tree_operator *op, int j) {
  const tree *mesh = op->elements.mesh;
  const int p = mesh->layout.degree;
  EACH_CHILD (t, j, children_in(mesh, j))
    for (int e = 0; e < 3 && tags_of(mesh, t); e++) {
      const boundary_condition *condition =
          condition_on(op->elements.table.form, root_of(mesh, t), tagged_edge(tags_of(mesh, t), e));
      for (int i = 0; i <= p && condition && condition->dirichlet; i++)
        op->fixed.at[node_of(p, mesh, t, edge_node(p, e, i))] = true;
    }
}

/* A pair's vertices are fixed by the pair itself or by an earlier one, but a start triangle's by any other.
 */
KERNEL strata_status list_outer(int p, tree_operator *op, int first) {
  const tree *mesh = op->elements.mesh;
  const uint8_t *fixed = op->fixed.at;
  for (int root = first; root < mesh->roots; root++) fix_dirichlet_edges(op, root);
  for (int j = first, end = pair_count(mesh); j < end; j++) {
    int outer = has_tags(mesh, j);
    if (RARELY(outer)) fix_dirichlet_edges(op, j);
    for (int i = 0; i < PAIR_VERTICES; i++) outer |= fixed[pair_vertex(p, mesh, j, i)];
    if (RARELY(outer)) TRY(PUSH(op->outer, j));
  }
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < op->outer.count; i++)
    if (leaves_of(mesh, op->outer.at[i])) op->outer.at[kept++] = op->outer.at[i];
  op->outer.count = kept;
  return STRATA_OK;
}

strata_status tree_operator_update(tree_operator *op, strata_error *error) {
  tree *mesh = op->elements.mesh;
  const int known = (int)op->cut.part.count;
  if (known == pair_count(mesh)) return STRATA_OK;
  TRY(tree_list_leaves(mesh));
  TRY(cache_update(&op->elements, error));
  TRY(EXTEND(op->fixed, node_count(mesh)));
  TRY(BY_DEGREE(mesh->layout.degree, list_outer, op, known));
  return partition_update(&op->cut, mesh);
}

/* ---- y += A x ---- */

KERNEL void apply_pairs(int p, const element_cache *cache, const int_list *pairs, const double *restrict x,
                        double *restrict y) {
  const tree *mesh = cache->mesh;
  const int n = triangle_size(p);
  for (ptrdiff_t at = 0; at < pairs->count; at++) {
    const int j = pairs->at[at], leaves = leaves_of(mesh, j),
              *elements = cache->of_triangle.at + pair_child(j, 0);
    double in[MAX_PAIR], out[MAX_PAIR];
    gather_pair(p, mesh, j, x, in);
    for (int i = 0; i < pair_size(p); i++) out[i] = 0;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      if (!(leaves >> k & 1)) continue;
      double local[MAX_NODES], relative[MAX_NODES], result[MAX_NODES];
      pick_child(p, mesh, k, in, local);
      differences(p, local, relative);
      product(n, n, element_action(p, &cache->table, elements[k]), relative, result);
      for (int i = 0; i < n; i++) out[child_in_pair(p, &mesh->layout, k, i)] += result[i];
    }
    for (int i = 0; i < pair_size(p); i++) y[pair_nodes(p, mesh, j)[i]] += out[i];
  }
}

VECTORIZED void apply_on(const element_cache *cache, const int_list *pairs, const double *x, double *y) {
  BY_DEGREE(degree_of(cache), apply_pairs, cache, pairs, x, y);
}

typedef struct {
  const tree_operator *op;
  const double *x;
  double *y;
} operands;

static strata_status apply_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  apply_on(&job->op->elements, &job->op->cut.with_leaves[part.index], job->x, job->y);
  return STRATA_OK;
}

static void apply(const void *context, const double *x, double *y) {
  const tree_operator *op = context;
  for_each_part(threads_of(&op->elements), op->fixed.count, apply_part, &(operands){op, x, y}, NULL);
}

/* Without a reaction, A takes a constant to zero away from the boundary. */
static void apply_to_free(const void *context, const double *x, double *y) {
  const tree_operator *op = context;
  if (op->elements.table.form->has_reaction)
    apply(op, x, y);
  else
    apply_on(&op->elements, &op->outer, x, y);
}

/* ---- The rest of the interface ---- */

static void list_entries(const void *context, triplets *entries) {
  const element_cache *cache = &((const tree_operator *)context)->elements;
  const tree *mesh = cache->mesh;
  const int p = degree_of(cache), n = triangle_size(p);
  for (ptrdiff_t k = 0; k < mesh->leaves.count; k++) {
    const int t = mesh->leaves.at[k];
    for (int j = 0; j < n; j++)
      for (int i = 0; i <= j; i++)
        triplets_add(entries, node_of(p, mesh, t, i), node_of(p, mesh, t, j),
                     cached_matrix(p, cache, t)[j * n + i]);
  }
}

static strata_status update_cycle(void *context, strata_error *error) {
  tree_operator *op = context;
  TRY(tree_operator_update(op, error));
  return multigrid_update(&op->multigrid, op->fixed.at, &op->cut);
}

static strata_status apply_cycle(void *context, cholesky *coarse, double *z) {
  return v_cycle(&((tree_operator *)context)->multigrid, coarse, z);
}

preconditioner tree_operator_cycle(tree_operator *op) {
  return (preconditioner){op, update_cycle, apply_cycle};
}

linear_operator tree_operator_view(tree_operator *op) {
  const element_cache *cache = &op->elements;
  const ptrdiff_t n = triangle_size(degree_of(cache));
  return (linear_operator){.size = node_count(cache->mesh),
                           .threads = threads_of(cache),
                           .fixed = op->fixed.at,
                           .context = op,
                           .apply = apply,
                           .apply_to_free = apply_to_free,
                           .list_entries = list_entries,
                           .entry_count = cache->mesh->leaves.count * n * (n + 1) / 2,
                           .cycle = tree_operator_cycle(op),
                           .conditioning = cache->table.conditioning,
                           .negative_terms = cache->table.form->negative_terms};
}
