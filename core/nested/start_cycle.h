/* Multigrid in the degree on a large start mesh, so that only its vertices are factored.
 *
 * A cycle relaxes the nodes by Gauss and Seidel, corrects by the linear functions, and relaxes them again in
 * the opposite order. Beyond degree 4 single nodes relax too slowly for that to pay.
 *
 * Its rows are the nodes, but it has the vertices in the order of the triangles too, which keeps them in the
 * cache. */
#pragma once

#include "linalg/sparse.h"
#include "nested/cache.h"

/* All zeros is an empty one. */
typedef struct {
  const element_cache *cache;
  int *rows; /* of the nodes of each start triangle */
  int vertices;
  int *vertex;       /* of each of the first rows */
  uint8_t *fixed;    /* for each row */
  uint8_t *left_out; /* of the linear system */
  sparse_matrix matrix;
  double *residual, *correction;
} start_cycle;

static inline bool suits_start_cycle(const element_cache *cache) {
  const int p = degree_of(cache);
  return p > 1 && p <= 4 && !cache->table.form->has_ties && cache->mesh->roots * (p * p / 2.0) > SMALL_SYSTEM;
}

/* While the tree is undivided. */
strata_status start_cycle_init(start_cycle *cycle, const element_cache *cache, const uint8_t *fixed);
void start_cycle_free(start_cycle *cycle);

/* The matrix of the linear functions. */
void describe_linear_system(start_cycle *cycle, matrix_source *matrix);

/* Turns a residual on the start mesh's nodes into a correction. `linear` has the factors of that matrix. */
strata_status start_cycle_apply(const start_cycle *cycle, cholesky *linear, double *z);
