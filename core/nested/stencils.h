/* The equations of a divided pair, arranged for relaxation. Pairs with the same elements share a stencil. */
#pragma once

#include "nested/cache.h"

typedef struct {
  int_list of_pair;
  int_list model; /* for each stencil, a pair that has it */
  double_list matrices;
  map shared;
} stencil_table;

void stencils_free(stencil_table *table);

/* Gives the pairs divided since the last call their stencils, and computes those that are new. */
strata_status stencils_update(stencil_table *table, const element_cache *cache, const uint8_t *fixed);

/* A stencil's matrices follow each other in this order. Rows of Dirichlet nodes and ghosts are zero. */
typedef struct {
  const double *red_from_all;    /* red by all: -A_rr^-1 A_rb, then A_rr^-1 */
  const double *inner_from_all;  /* inner by all: -A_ii^-1 A_i* */
  const double *inner_inverse;   /* inner by inner: A_ii^-1 */
  const double *vertex_rows;     /* 4 by all */
  const double *vertex_diagonal; /* 4 */
} stencil;

KERNEL int stencil_size(int p) {
  return (red_size(p) + 4) * pair_size(p) + inner_size(p) * (inner_size(p) + pair_size(p)) + 4;
}

KERNEL stencil stencil_at(int p, const double *matrices) {
  stencil s = {.red_from_all = matrices};
  s.inner_from_all = s.red_from_all + red_size(p) * pair_size(p);
  s.inner_inverse = s.inner_from_all + inner_size(p) * pair_size(p);
  s.vertex_rows = s.inner_inverse + inner_size(p) * inner_size(p);
  s.vertex_diagonal = s.vertex_rows + 4 * pair_size(p);
  return s;
}

KERNEL stencil stencil_of(int p, const stencil_table *table, int j) {
  return stencil_at(p, table->matrices.at + (ptrdiff_t)table->of_pair.at[j] * stencil_size(p));
}
