#include "nested/cache.h"

#include "fem/composite.h"

enum { SHAPES = 4 };
static const uint8_t CHILD_SHAPE[SHAPES][2] = {{1, 2}, {3, 0}, {0, 3}, {2, 1}};

/* With a pool, new pairs are taken so many at a time. Their parents' elements then serve the next. */
enum { PAIRS_AT_ONCE = 4096 };

/* A start mesh with more is large. */
enum { MANY_ROOTS = 10000 };

void cache_init(element_cache *cache, const weak_form *form, const basis *tables, tree *mesh, int threads) {
  *cache = (element_cache){
      mesh, threads,
      .has_pool = form->varying || has_metric(form->geometry) || form->start->triangles.count > MANY_ROOTS};
  elements_init(&cache->table, form, tables);
}

void cache_free(element_cache *cache) {
  elements_free(&cache->table);
  free(cache->links.at);
  free(cache->of_triangle.at);
  free(cache->shared.entries);
  if (cache->has_pool) free(cache->exact.at);
  free(cache->bins.at);
  pool_free(&cache->pool);
  free(cache->registers);
  free(cache->of_bin.entries);
}

/* ---- Exact elements ---- */

static strata_status add_element(element_cache *cache, element fresh, int generation, uint8_t shape) {
  TRY(PUSH(cache->table.all, fresh));
  return PUSH(cache->links, (element_links){{NO_ELEMENT, NO_ELEMENT},
                                            (uint16_t)generation,
                                            shape,
                                            can_share(&cache->table, &fresh) ? SHARED : OWN,
                                            false});
}

/* Makes sure that an element of the table has that child there. */
static strata_status add_child(element_cache *cache, int parent, int child) {
  const element_links old = cache->links.at[parent];
  if (old.child[child] != NO_ELEMENT) return STRATA_OK;
  const element fresh = child_element(&cache->table.all.at[parent], child);
  const bool shared = can_share(&cache->table, &fresh);
  const uint8_t shape = CHILD_SHAPE[old.shape][child];
  const uint64_t key =
      key_of(fresh.root, shape + (cache->table.form->has_reaction ? SHAPES * (old.generation + 1) : 0));
  int index = shared ? map_get(&cache->shared, key) : NO_ELEMENT;
  if (index == NO_ELEMENT) {
    index = (int)cache->table.all.count;
    TRY(add_element(cache, fresh, old.generation + 1, shape));
    if (shared) TRY(map_set(&cache->shared, key, index));
  }
  cache->links.at[parent].child[child] = index;
  return STRATA_OK;
}

static coefficient_bin bin_of_element(const element_cache *cache, int e) {
  return e < 0 ? cache->pool.bins.at[place_in_pool(e)] : e < cache->bins.count ? cache->bins.at[e] : NO_BIN;
}

/* Shared elements are few, so they get grandchildren at once. A new leaf then need not look for its mate. */
static strata_status divide_element(element_cache *cache, int parent) {
  const bool eager = !varies_in_chart(cache->table.form, cache->table.all.at[parent].root);
  for (int c = 0; c < 2; c++) {
    TRY(add_child(cache, parent, c));
    for (int k = 0; k < 2 && eager; k++) TRY(add_child(cache, cache->links.at[parent].child[c], k));
  }
  cache->links.at[parent].divided = true;
  return STRATA_OK;
}

/* The indicator of a leaf that is not compatibly divisible needs the element of its future mate, unless that
 * is the half of a sampled one. */
static strata_status add_mates(element_cache *cache, int first, int end) {
  for (int j = first; j < end; j++)
    EACH_LEAF (t, cache->mesh, j) {
      const side other = across_base(cache->mesh, t);
      if (other.edge && exact_element(cache, other.triangle) >= 0)
        TRY(add_child(cache, exact_element(cache, other.triangle), other.edge - 1));
    }
  return STRATA_OK;
}

/* Whether the rule will do on the whole of an element's descendants that have this share of its area. */
static bool can_be_sampled(const element_cache *cache, const element *e, double share) {
  const weak_form *form = cache->table.form;
  const affine_map *f = &e->map;
  if (e->tags || condition_in(form, e->root)) return false;
  if (!varies_in_chart(form, e->root)) return true;
  if (share * affine_area(f) > dense_area(form->geometry, cache->table.basis->rule.count)) return false;
  return !coefficients_vary(form, e->root) || !form->coefficients.steps.results ||
         is_constant_inside(form, &form->coefficients.steps, e->root,
                            (vec2[]){f->origin, plus(f->origin, f->e1), plus(f->origin, f->e2)},
                            cache->registers);
}

static strata_status compute(element_cache *cache, strata_error *error) {
  element_table *table = &cache->table;
  const int first = (int)cache->bins.count, count = (int)table->all.count - first;
  SCOPED coefficient_mean *means = NULL;
  if (cache->has_pool) TRY(ALLOCATE(means, count));
  TRY(elements_compute(table, threads_of(cache), NULL, means, error));
  for (int i = 0; means && i < count; i++) {
    const element *e = &table->all.at[first + i];
    const bool pools =
        means[i].k.xx > 0 && varies_in_chart(table->form, e->root) && can_be_sampled(cache, e, 0.5);
    TRY(PUSH(cache->bins, pools ? bin_of(&means[i]) : NO_BIN));
  }
  return pool_compute(&cache->pool, cache->mesh, table, threads_of(cache), error);
}

/* ---- Rounded ones ---- */

typedef LIST(coefficient_mean) mean_list;

/* Sets `e` to the element of a bin, or to the first of those for its two children. `fresh` gets the
 * coefficients of the elements that are added. */
static strata_status find_binned(element_cache *cache, map *of_bin, int t, bool halved, mean_list *fresh,
                                 int *e) {
  const coefficient_bin bin = bin_of_element(cache, exact_element(cache, t));
  if ((*e = map_get(of_bin, bin)) >= 0) return STRATA_OK;
  TRY(map_set(of_bin, bin, *e = (int)cache->table.all.count));
  const element whole = {IDENTITY, .root = root_of(cache->mesh, t)};
  for (int c = 0; c <= halved; c++) {
    TRY(add_element(cache, halved ? child_element(&whole, c) : whole, 0, 0));
    cache->links.at[*e + c].kind = BINNED;
    TRY(PUSH(cache->bins, NO_BIN));
    TRY(PUSH(*fresh, middle_of(bin)));
  }
  return STRATA_OK;
}

static strata_status round_pairs(element_cache *cache, int first, int end, strata_error *error) {
  const tree *mesh = cache->mesh;
  SCOPED mean_list fresh = {0};
  for (int j = first; j < end; j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      const int child = half_child(j, s, 0);
      int *rounded = memcpy(&cache->of_triangle.at[child], &cache->exact.at[child], 2 * sizeof(int));
      if (*rounded >= 0) continue;
      TRY(find_binned(cache, &cache->of_bin, mesh->pairs.at[j].parent[s], true, &fresh, rounded));
      rounded[1] = rounded[0] + 1;
    }
  return elements_compute(&cache->table, threads_of(cache), fresh.at, NULL, error);
}

/* ---- Following the tree ---- */

static element element_of_root(const element_cache *cache, int root) {
  const triangle t = tree_triangle(cache->mesh, root_triangle(root));
  return element_of(cache->table.form, &t);
}

static strata_status sample_roots(element_cache *cache, strata_error *error) {
  const tree *mesh = cache->mesh;
  SCOPED map of_bin = {0};
  SCOPED mean_list fresh = {0};
  for (int root = 0; root < mesh->roots; root++)
    if (can_be_sampled(cache, (element[]){element_of_root(cache, root)}, 1))
      TRY(pool_add(&cache->pool, root_triangle(root), &cache->exact.at[root_triangle(root)]));
  TRY(pool_compute(&cache->pool, mesh, &cache->table, threads_of(cache), error));
  for (int root = 0; root < mesh->roots; root++) {
    const int t = root_triangle(root);
    if (exact_element(cache, t) == NO_ELEMENT) continue;
    if (bin_of_element(cache, exact_element(cache, t))) {
      TRY(find_binned(cache, &of_bin, t, false, &fresh, &cache->of_triangle.at[t]));
      continue;
    }
    TRY(pool_release(&cache->pool, exact_element(cache, t)));
    cache->exact.at[t] = NO_ELEMENT;
  }
  return elements_compute(&cache->table, threads_of(cache), fresh.at, NULL, error);
}

static strata_status add_roots(element_cache *cache, strata_error *error) {
  if (cache->has_pool) TRY(ALLOCATE(cache->registers, cache->table.form->coefficients.steps.registers));
  for (int root = 0; root < cache->mesh->roots; root++) cache->exact.at[root_triangle(root)] = NO_ELEMENT;
  if (cache->mesh->roots > MANY_ROOTS) TRY(sample_roots(cache, error));
  for (int root = 0; root < cache->mesh->roots; root++) {
    const int t = root_triangle(root);
    if (exact_element(cache, t) != NO_ELEMENT) continue;
    cache->of_triangle.at[t] = cache->exact.at[t] = (int)cache->table.all.count;
    TRY(add_element(cache, element_of_root(cache, root), 0, 0));
  }
  return compute(cache, error);
}

/* Sets `at_root` if it has divided a start triangle. */
static strata_status add_pairs(element_cache *cache, int first, int end, bool *at_root) {
  const tree *mesh = cache->mesh;
  for (int j = first; j < end; j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      const int parent = mesh->pairs.at[j].parent[s], e = exact_element(cache, parent),
                child = half_child(j, s, 0);
      *at_root |= is_root(mesh, parent);
      if (RARELY(cache->has_pool) && (e < 0 || bin_of_element(cache, e))) {
        for (int c = 0; c < 2; c++) TRY(pool_add(&cache->pool, child + c, &cache->exact.at[child + c]));
        continue;
      }
      if (!cache->links.at[e].divided) TRY(divide_element(cache, e));
      memcpy(&cache->exact.at[child], cache->links.at[e].child, 2 * sizeof(int));
    }
  return STRATA_OK;
}

static strata_status release_parents(element_cache *cache, int first, int end) {
  for (const pair *at = cache->mesh->pairs.at + first; at < cache->mesh->pairs.at + end; at++)
    for (int s = 0; s < sides_of(at); s++)
      if (exact_element(cache, at->parent[s]) < 0)
        TRY(pool_release(&cache->pool, exact_element(cache, at->parent[s])));
  return STRATA_OK;
}

strata_status cache_update(element_cache *cache, const pair_visitor *visitor, strata_error *error) {
  const tree *mesh = cache->mesh;
  const int known = pair_of((int)cache->of_triangle.count), count = pair_count(mesh),
            step = cache->has_pool ? PAIRS_AT_ONCE : count;
  bool lacks_mates = known == 0 || cache->has_pool;
  TRY(RESIZE(cache->of_triangle, triangle_count(mesh)));
  if (!cache->has_pool) cache->exact = cache->of_triangle;
  TRY(RESIZE(cache->exact, triangle_count(mesh)));
  if (known == 0) TRY(add_roots(cache, error));
  for (int first = max_int(known, mesh->roots); first < count; first += step) {
    const int end = min_int(first + step, count);
    TRY(add_pairs(cache, first, end, &lacks_mates));
    TRY(compute(cache, error));
    if (cache->has_pool) TRY(round_pairs(cache, first, end, error));
    if (visitor) TRY(visitor->visit(visitor->context, first, end, error));
    if (cache->has_pool) TRY(release_parents(cache, first, end));
  }
  for (int first = known; lacks_mates && first < count; first += step) {
    TRY(add_mates(cache, first, min_int(first + step, count)));
    TRY(compute(cache, error));
  }
  return STRATA_OK;
}

strata_status cache_halve_roots(element_cache *cache, strata_error *error) {
  for (int root = 0; root < cache->mesh->roots; root++)
    for (int c = 0, e = exact_element(cache, root_triangle(root)); c < 2 && e >= 0; c++)
      TRY(add_child(cache, e, c));
  return compute(cache, error);
}

/* ---- Matrices of either kind ---- */

KERNEL void tabulate_action(int p, const element_pool *pool, int e, double *action) {
  const int n = triangle_size(p);
  for (int j = 0; j < n; j++) {
    quad s[MAX_RULE];
    for (int q = 0; q < rule_size(p); q++)
      weigh_flux(pool_samples(p, pool, e) + q, pool->tables.to_points + j * rule_size(p) + q, s + q);
    test_flux(p, n, pool->tables.from_points, s, action + j * n);
  }
}

EXPORTED_VECTORIZED const double *action_of_element(const element_cache *cache, int e, double *room) {
  if (e >= 0) return element_action(degree_of(cache), &cache->table, e);
  BY_DEGREE(degree_of(cache), tabulate_action, &cache->pool, e, room);
  return room;
}

double leaf_energy(const element_cache *cache, int t, const double *u) {
  const int p = degree_of(cache), n = triangle_size(p), e = exact_element(cache, t);
  if (e >= 0) return element_energy(&cache->table, e, u);
  double relative[MAX_NODES] = {0}, load[MAX_NODES] = {0};
  differences(p, u, relative);
  relative[n - 1] = 0;
  apply_sampled(p, &cache->pool.tables, pool_samples(p, &cache->pool, e), relative, load);
  return fabs(dot(n - 1, relative, load + 1));
}
