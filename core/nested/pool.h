/* The sampled elements of a tree. Only leaves need them, so a divided triangle gives its own back. */
#pragma once

#include "fem/sampled.h"
#include "mesh/tree.h"
#include "nested/bins.h"

/* An element of the pool has a number below NO_ELEMENT. */
static inline int place_in_pool(int e) { return NO_ELEMENT - 1 - e; }

typedef struct {
  int triangle, place;
} pool_order;

/* All zeros is an empty one. */
typedef struct {
  sampled_tables tables;
  double_list samples; /* sampled_size for each place */
  LIST(coefficient_bin)
  bins; /* for each place; NO_BIN for a start triangle whose coefficients are not even */
  int_list spare;
  LIST(pool_order) waiting; /* to be computed */
} element_pool;

void pool_free(element_pool *pool);

/* Sets the number of a triangle's element. */
strata_status pool_add(element_pool *pool, int t, int *e);
static inline strata_status pool_release(element_pool *pool, int e) {
  return PUSH(pool->spare, place_in_pool(e));
}

/* Samples those added since the last call, and adds them to the table's conditioning. */
strata_status pool_compute(element_pool *pool, const tree *mesh, element_table *table, int threads,
                           strata_error *error);

/* A large block starts 16 bytes into a cache line, so this entry starts the next. */
enum { FIRST_SAMPLE = 6 };

KERNEL quad *pool_samples(int p, const element_pool *pool, int e) {
  return (quad *)(pool->samples.at + FIRST_SAMPLE + (ptrdiff_t)place_in_pool(e) * sampled_size(p));
}

/* The pool is large and has no order. So a loop asks for the elements that it will need AHEAD items later. */
enum { AHEAD = 6 };
KERNEL void pool_prefetch(int p, const element_pool *pool, int e) {
  for (int q = 0; e < 0 && q < rule_size(p); q += 2) __builtin_prefetch(pool_samples(p, pool, e) + q);
}
