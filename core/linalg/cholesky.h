/* The direct solver: CHOLMOD's sparse Cholesky factorisation. */
#pragma once

#include "base/kernel.h"
#include "linalg/ties.h"

typedef struct cholesky cholesky;
typedef struct sparse_matrix sparse_matrix;

/* The entries of a symmetric matrix, on their way to the factorisation. Repeated ones add up. */
typedef struct {
  const int *row;      /* of each node; negative if it is left out */
  const bool *negated; /* for each node, or NULL: it is minus its row's unknown */
  int64_t *i, *j;
  double *value;
  ptrdiff_t count;
} triplets;

/* Adds A[a][b], which stands for A[b][a] too. */
static inline void triplets_add(triplets *entries, int a, int b, double value) {
  const int i = entries->row[a], j = entries->row[b];
  if (i < 0 || j < 0) return;
  if (RARELY(entries->negated))
    value *= (entries->negated[a] == entries->negated[b] ? 1 : -1) * (i == j && a != b ? 2 : 1);
  entries->i[entries->count] = min_int(i, j);
  entries->j[entries->count] = max_int(i, j);
  entries->value[entries->count++] = value;
}

typedef struct {
  int size;
  const uint8_t *left_out; /* for each node */
  ptrdiff_t entry_count;   /* at most */
  void (*list_entries)(const void *context, triplets *entries);
  const void *context;
  const tie_table *ties; /* or NULL; it must outlast the factors' use */
  const uint8_t *absent; /* for each node, or NULL: it is not of this system's mesh */
} matrix_source;

/* Replaces what `*factors` held. STRATA_SOLVE_FAILED, without a message, if the matrix is not positive
 * definite.
 */
strata_status cholesky_factor(cholesky **factors, const matrix_source *matrix);

/* The same for the lower part of a matrix, with all its rows. */
strata_status cholesky_factor_lower(cholesky **factors, const sparse_matrix *a);
void cholesky_destroy(cholesky *factors);

/* That of its matrix_source. */
int cholesky_size(const cholesky *factors);

/* z = A^-1 z on the first `size` nodes, with zero at those left out. Absent ones keep their values. */
strata_status cholesky_solve(cholesky *factors, double *z);
