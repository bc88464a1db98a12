#include "nested/cache.h"

enum { SHAPES = 4 };
static const uint8_t CHILD_SHAPE[SHAPES][2] = {{1, 2}, {3, 0}, {0, 3}, {2, 1}};

void cache_init(element_cache *cache, const weak_form *form, const basis *tables, tree *mesh, int threads) {
  *cache = (element_cache){mesh, .most_threads = threads};
  elements_init(&cache->table, form, tables);
}

void cache_free(element_cache *cache) {
  elements_free(&cache->table);
  free(cache->links.at);
  free(cache->of_triangle.at);
  free(cache->shared.entries);
}

static strata_status add_element(element_cache *cache, element fresh, int generation, uint8_t shape) {
  TRY(PUSH(cache->table.all, fresh));
  return PUSH(
      cache->links,
      (element_links){
          {NO_ELEMENT, NO_ELEMENT}, (uint16_t)generation, shape, can_share(&cache->table, &fresh), false});
}

/* Makes sure that an element has that child. */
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

/* The indicator of a leaf that is not compatibly divisible needs the element of its future mate. */
static strata_status add_mates(element_cache *cache, int first_pair) {
  for (int j = first_pair; j < pair_count(cache->mesh); j++)
    EACH_LEAF (t, cache->mesh, j) {
      const side other = across_base(cache->mesh, t);
      if (other.edge) TRY(add_child(cache, cached_element(cache, other.triangle), other.edge - 1));
    }
  return STRATA_OK;
}

static strata_status add_roots(element_cache *cache) {
  for (int root = 0; root < cache->mesh->roots; root++) {
    const triangle t = tree_triangle(cache->mesh, root_triangle(root));
    cache->of_triangle.at[root_triangle(root)] = root;
    TRY(add_element(cache, element_of(cache->table.form, &t), 0, 0));
  }
  return STRATA_OK;
}

strata_status cache_update(element_cache *cache, strata_error *error) {
  const tree *mesh = cache->mesh;
  const int first = pair_of((int)cache->of_triangle.count);
  bool lacks_mates = first == 0 || cache->table.form->varying || has_metric(mesh->geometry);
  TRY(RESIZE(cache->of_triangle, triangle_count(mesh)));
  if (first == 0) TRY(add_roots(cache));
  for (int j = max_int(first, mesh->roots); j < pair_count(mesh); j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      const int parent = mesh->pairs.at[j].parent[s], e = cached_element(cache, parent);
      lacks_mates |= is_root(mesh, parent);
      if (!cache->links.at[e].divided) TRY(divide_element(cache, e));
      memcpy(&cache->of_triangle.at[half_child(j, s, 0)], cache->links.at[e].child, 2 * sizeof(int));
    }
  if (lacks_mates) TRY(add_mates(cache, first));
  return elements_compute(&cache->table, threads_of(cache), error);
}

strata_status cache_halve_roots(element_cache *cache, strata_error *error) {
  for (int root = 0; root < cache->mesh->roots; root++)
    for (int c = 0; c < 2; c++) TRY(add_child(cache, root, c));
  return elements_compute(&cache->table, threads_of(cache), error);
}
