/* The cached element matrices of a tree's triangles.
 *
 * Bisection makes only four shapes from a start triangle, and the matrix of diffusion does not change with
 * scale. So where the coefficients are constant on a start triangle, all triangles of one shape share an
 * element, or all of one shape and size if there is a reaction. Any other triangle has an element of its own.
 */
#pragma once

#include "fem/elements.h"
#include "mesh/tree.h"

/* An element's place among its start triangle's. */
typedef struct {
  int child[2]; /* NO_ELEMENT until asked for */
  uint16_t generation;
  uint8_t shape;
  bool shared;
  bool divided; /* it has all that its children need as leaves */
} element_links;

typedef struct {
  tree *mesh;
  int most_threads;
  element_table table;
  LIST(element_links) links; /* for each element */
  int_list of_triangle;
  map shared;
} element_cache;

void cache_init(element_cache *cache, const weak_form *form, const basis *tables, tree *mesh, int threads);
void cache_free(element_cache *cache);

/* Follows the tree: each triangle gets its element, and each leaf that of its future mate. */
strata_status cache_update(element_cache *cache, strata_error *error);

/* Gives the elements of the start triangles both children. */
strata_status cache_halve_roots(element_cache *cache, strata_error *error);

static inline int degree_of(const element_cache *cache) { return cache->mesh->layout.degree; }
static inline int threads_of(const element_cache *cache) {
  return threads_for(cache->most_threads, node_count(cache->mesh));
}

static inline int cached_element(const element_cache *cache, int t) { return cache->of_triangle.at[t]; }

KERNEL const double *cached_matrix(int p, const element_cache *cache, int t) {
  return element_matrix(p, &cache->table, cached_element(cache, t));
}

static inline double cached_scale(const element_cache *cache, int t) {
  return cache->table.all.at[cached_element(cache, t)].scale;
}
