/* The cached element matrices of a tree's triangles.
 *
 * Bisection makes only four shapes from a start triangle, and the matrix of diffusion does not change with
 * scale. So where the coefficients are constant on a start triangle, all triangles of one shape share an
 * element, or all of one shape and size if there is a reaction. Any other triangle has an element of its own:
 * in the table, or in the pool once it is small and its parent's coefficients are even and free of steps. The
 * triangles of a large start mesh are in the pool too, with their descendants: few of those would share. For
 * each element of the pool the V-cycle has a shared one that is near it. */
#pragma once

#include "mesh/tree.h"
#include "nested/pool.h"

/* An element's place among its start triangle's. */
typedef struct {
  int child[2]; /* NO_ELEMENT until asked for */
  uint16_t generation;
  uint8_t shape;
  enum __attribute__((packed)) { OWN, SHARED, BINNED } kind;
  bool divided; /* it has all that its children need as leaves */
} element_links;

typedef struct {
  tree *mesh;
  int most_threads;
  bool has_pool;
  element_table table;
  LIST(element_links) links; /* for each element */
  int_list of_triangle;      /* for the V-cycle */
  map shared;

  /* If it has a pool. */
  int_list exact;             /* for each triangle, as long as it is a leaf; else the same as of_triangle */
  LIST(coefficient_bin) bins; /* for each element of the table: NO_BIN unless its children go to the pool */
  element_pool pool;
  map of_bin;       /* the first of two elements, for the children */
  range *registers; /* for the steps of the coefficients */
} element_cache;

void cache_init(element_cache *cache, const weak_form *form, const basis *tables, tree *mesh, int threads);
void cache_free(element_cache *cache);

/* It is called for the new pairs, some at a time, while their parents still have their elements. */
typedef struct {
  strata_status (*visit)(void *context, int first, int end, strata_error *error);
  void *context;
} pair_visitor;

/* Follows the tree: each triangle gets its element, and each leaf that of its future mate. The visitor may be
 * NULL. */
strata_status cache_update(element_cache *cache, const pair_visitor *visitor, strata_error *error);

/* Gives the elements of the start triangles both children. */
strata_status cache_halve_roots(element_cache *cache, strata_error *error);

static inline int degree_of(const element_cache *cache) { return cache->mesh->layout.degree; }
static inline int threads_of(const element_cache *cache) {
  return threads_for(cache->most_threads, node_count(cache->mesh));
}

/* ---- Of any triangle, and perhaps rounded ---- */

static inline int cached_element(const element_cache *cache, int t) { return cache->of_triangle.at[t]; }

KERNEL const double *cached_matrix(int p, const element_cache *cache, int t) {
  return element_matrix(p, &cache->table, cached_element(cache, t));
}

static inline double cached_scale(const element_cache *cache, int t) {
  return cache->table.all.at[cached_element(cache, t)].scale;
}

/* ---- Of a leaf, and exact ---- */

static inline int exact_element(const element_cache *cache, int t) { return cache->exact.at[t]; }

/* As element_action. `room` has triangle_size^2 entries, for an element of the pool. */
const double *action_of_element(const element_cache *cache, int e, double *room);

/* a_T(u, u) on a leaf, without the constant in u. */
double leaf_energy(const element_cache *cache, int t, const double *u);
