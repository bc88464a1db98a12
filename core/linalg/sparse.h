/* A symmetric matrix in compressed rows, assembled from element matrices. */
#pragma once

#include "linalg/operator.h"

struct sparse_matrix {
  int size;
  ptrdiff_t *first; /* of each row's entries, the diagonal one; one more marks the end */
  int_list column;
  double_list value;
  double *row_sum; /* as the elements give it: exactly 0 where A takes constants to zero */
};

typedef struct {
  int count, size;
  const int *nodes; /* `size` for each element */

  /* By columns, with one more column for the row sums. */
  const double *(*matrix)(const void *context, int element);
  const void *context;
  bool lower; /* only the entries up to the diagonal are wanted, which serves the sweeps alone */
} element_matrices;

/* Replaces what `a` held. Each node must be in an element. */
strata_status sparse_assemble(sparse_matrix *a, int nodes, const element_matrices *elements);
void sparse_free(sparse_matrix *a);

double sparse_entry(const sparse_matrix *a, int row, int column);

/* Sweeps of Gauss and Seidel over the rows that are not fixed, on a `lower` matrix. The first starts from x =
 * 0, and leaves b - A x in b. The second goes on from x, in the opposite order, and spoils b. */
void relax_forward(const sparse_matrix *a, const uint8_t *fixed, double *b, double *x);
void relax_backward(const sparse_matrix *a, const uint8_t *fixed, double *b, double *x);

/* Sets its size and its functions; the rest is the caller's to fill in. */
linear_operator sparse_operator(const sparse_matrix *a);
