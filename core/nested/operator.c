#include "nested/operator.h"

void tree_operator_init(tree_operator *op, const weak_form *form, const basis *tables, tree *mesh,
                        int threads) {
  *op = (tree_operator){.multigrid.elements = &op->elements};
  cache_init(&op->elements, form, tables, mesh, threads);
}

void tree_operator_free(tree_operator *op) {
  cache_free(&op->elements);
  free(op->fixed.at);
  free(op->absent.at);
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
      for (int i = 0; i <= p && condition && condition->kind != FLUX; i++)
        op->fixed.at[node_of(p, mesh, t, edge_node(p, e, i))] = true;
    }
}

static void fix_regions_and_points(tree_operator *op, int first) {
  const tree *mesh = op->elements.mesh;
  const weak_form *form = op->elements.table.form;
  const int p = mesh->layout.degree;
  for (int j = first; form->has_regions && j < pair_count(mesh); j++)
    EACH_CHILD (t, j, children_in(mesh, j))
      for (int i = 0; i < triangle_size(p) && condition_in(form, root_of(mesh, t)); i++)
        op->fixed.at[node_of(p, mesh, t, i)] = true;
  EACH_ITEM (at, form->points)
    op->fixed.at[at->vertex] |= form->conditions.at[at->condition].kind == DIRICHLET;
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
  TRY(cache_update(&op->elements, NULL, error));
  TRY(EXTEND(op->fixed, node_count(mesh)));
  fix_regions_and_points(op, known);
  TRY(BY_DEGREE(mesh->layout.degree, list_outer, op, known));
  return partition_update(&op->cut, mesh);
}

/* ---- y += A x ---- */

KERNEL bool is_level(int p, const double *values) {
  bool level = true;
  for (int i = 1; i < pair_size(p); i++) level &= values[i] == values[0];
  return level;
}

/* Where x is `mostly_level`, most leaves need only their row sums. */
KERNEL void apply_pairs(int p, bool pooled, bool mostly_level, const element_cache *cache,
                        const int_list *pairs, const double *restrict x, double *restrict y) {
  const tree *mesh = cache->mesh;
  const element_pool *pool = &cache->pool;
  const int n = triangle_size(p);
  for (ptrdiff_t at = 0; at < pairs->count; at++) {
    const int j = pairs->at[at], leaves = leaves_of(mesh, j), *elements = cache->exact.at + pair_child(j, 0);
    double in[MAX_PAIR], out[MAX_PAIR];
    if (pooled && at + AHEAD < pairs->count)
      EACH_LEAF (t, mesh, pairs->at[at + AHEAD]) pool_prefetch(p, pool, exact_element(cache, t));
    gather_pair(p, mesh, j, x, in);
    const bool level = mostly_level && is_level(p, in);
    for (int i = 0; i < pair_size(p); i++) out[i] = 0;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      if (!(leaves >> k & 1)) continue;
      double local[MAX_NODES], relative[MAX_NODES], result[MAX_NODES];
      pick_child(p, mesh, k, in, local);
      differences(p, local, relative);
      if (!pooled || elements[k] >= 0) {
        product(n, n, element_action(p, &cache->table, elements[k]), relative, result);
      } else if (level) {
        apply_sampled_to_constant(p, cache->table.basis, pool_samples(p, pool, elements[k]), local[0],
                                  result);
      } else {
        apply_sampled(p, &pool->tables, pool_samples(p, pool, elements[k]), relative, result);
      }
      for (int i = 0; i < n; i++) out[child_in_pair(p, &mesh->layout, k, i)] += result[i];
    }
    if (pooled && j < mesh->roots) /* whose other nodes are all one */
      for (int i = 0; i < n; i++)
        y[node_of(p, mesh, root_triangle(j), i)] += out[child_in_pair(p, &mesh->layout, 0, i)];
    else
      for (int i = 0; i < pair_size(p); i++) y[pair_nodes(p, mesh, j)[i]] += out[i];
  }
}

typedef struct {
  const tree_operator *op;
  const double *x;
  double *y;
  bool mostly_level;
} operands;

VECTORIZED void apply_on(const operands *job, const int_list *pairs) {
  const element_cache *cache = &job->op->elements;
  if (cache->has_pool)
    BY_DEGREE(degree_of(cache), apply_pairs, true, job->mostly_level, cache, pairs, job->x, job->y);
  else
    BY_DEGREE(degree_of(cache), apply_pairs, false, false, cache, pairs, job->x, job->y);
}

static strata_status apply_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  apply_on(job, &job->op->cut.with_leaves[part.index]);
  return STRATA_OK;
}

static void apply(const void *context, const double *x, double *y) {
  const tree_operator *op = context;
  for_each_part(threads_of(&op->elements), op->fixed.count, apply_part, &(operands){op, x, y, false}, NULL);
}

/* Without a reaction, A takes a constant to zero away from the boundary. */
static void apply_to_free(const void *context, const double *x, double *y) {
  const tree_operator *op = context;
  operands job = {op, x, y, true};
  if (op->elements.table.form->has_reaction)
    for_each_part(threads_of(&op->elements), op->fixed.count, apply_part, &job, NULL);
  else
    apply_on(&job, &op->outer);
}

/* ---- Its entries ---- */

/* An element's action lacks only the first entry, which the row's sum gives. */
static void list_triangle(const element_cache *cache, int t, int e, triplets *entries) {
  const int p = degree_of(cache), n = triangle_size(p), first_node = node_of(p, cache->mesh, t, 0);
  double room[MAX_NODES * MAX_NODES];
  const double *action = action_of_element(cache, e, room);
  double first = action[(n - 1) * n];
  for (int j = 1; j < n; j++) first -= action[(j - 1) * n];
  triplets_add(entries, first_node, first_node, first);
  for (int j = 1; j < n; j++)
    for (int i = 0; i <= j; i++)
      triplets_add(entries, node_of(p, cache->mesh, t, i), node_of(p, cache->mesh, t, j),
                   action[(j - 1) * n + i]);
}

static void list_entries(const void *context, triplets *entries) {
  const element_cache *cache = &((const tree_operator *)context)->elements;
  EACH_ITEM (t, cache->mesh->leaves) list_triangle(cache, *t, exact_element(cache, *t), entries);
}

/* ---- With ties, level 0 has each pair that adds a tied node. That mesh is graded toward the seams, and has
 * few more nodes than they. ---- */

static bool adds_tied_nodes(const weak_form *form, const tree *mesh, int j) {
  const int t = mesh->pairs.at[j].parent[0];
  return is_tie(condition_on(form, root_of(mesh, t), tagged_edge(tags_of(mesh, t), 0))) ||
         is_tie(condition_in(form, root_of(mesh, t))) ||
         is_tie(condition_in(form, mesh->pairs.at[j].root[sides_of(&mesh->pairs.at[j]) - 1]));
}

static strata_status lower_tied_pairs(tree_operator *op) {
  tree *mesh = op->elements.mesh;
  SCOPED bool *marked = NULL;
  TRY(ALLOCATE(marked, pair_count(mesh)));
  for (int j = mesh->roots; j < pair_count(mesh); j++)
    marked[j] = adds_tied_nodes(op->elements.table.form, mesh, j);
  tree_set_levels(mesh, marked);
  levels_clear(&op->multigrid.levels);
  return STRATA_OK;
}

/* The children of pair j that are undivided on level 0, as bits. */
static int coarsest_leaves(const tree *mesh, int j) {
  int bits = 0;
  EACH_CHILD (t, j, mesh->pairs.at[j].level ? 0 : children_in(mesh, j))
    bits |= (is_leaf(mesh, t) || level_of(mesh, first_child(mesh, t)) > 0) << (t - pair_child(j, 0));
  return bits;
}

static void list_coarsest_entries(const void *context, triplets *entries) {
  const element_cache *cache = &((const tree_operator *)context)->elements;
  for (int j = 0; j < pair_count(cache->mesh); j++)
    EACH_CHILD (t, j, coarsest_leaves(cache->mesh, j))
      list_triangle(cache, t, cached_element(cache, t), entries);
}

static strata_status coarsen(void *context, matrix_source *matrix) {
  tree_operator *op = context;
  const tree *mesh = op->elements.mesh;
  const int p = mesh->layout.degree, n = triangle_size(p);
  if (op->multigrid.start.cache) {
    describe_linear_system(&op->multigrid.start, matrix);
    return STRATA_OK;
  }
  TRY(RESIZE(op->absent, node_count(mesh)));
  matrix->absent = memset(op->absent.at, true, (size_t)op->absent.count);
  matrix->size = node_count(mesh);
  matrix->list_entries = list_coarsest_entries;
  matrix->context = op;
  matrix->entry_count = 0;
  for (int j = 0; j < pair_count(mesh); j++)
    EACH_CHILD (t, j, coarsest_leaves(mesh, j)) {
      matrix->entry_count += n * (n + 1) / 2;
      for (int i = 0; i < n; i++) op->absent.at[node_of(p, mesh, t, i)] = false;
    }
  return STRATA_OK;
}

/* ---- The cycle, and the view ---- */

static strata_status update_cycle(void *context, strata_error *error) {
  tree_operator *op = context;
  TRY(tree_operator_update(op, error));
  if (op->elements.table.form->has_ties) TRY(lower_tied_pairs(op));
  return multigrid_update(&op->multigrid, op->fixed.at, &op->cut);
}

static strata_status apply_cycle(void *context, cholesky *coarse, double *z) {
  return v_cycle(&((tree_operator *)context)->multigrid, coarse, z);
}

preconditioner tree_operator_cycle(tree_operator *op) {
  return (preconditioner){op, update_cycle, apply_cycle, coarsen,
                          suits_start_cycle(&op->elements) ? MAY_GO_BELOW : AT_FIRST};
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
