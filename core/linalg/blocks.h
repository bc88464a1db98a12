/* A sparse matrix as a sum of dense blocks of any size. It need not be symmetric, but its pattern is.
 *
 * After the diagonal entry, those of a row rise by column. It has no row sums. */
#pragma once

#include "linalg/sparse.h"

/* The rows of block k are row[first[k]] to row[first[k + 1] - 1]. One may come twice. All zeros is none. */
typedef struct {
  int_list row;
  LIST(ptrdiff_t) first;
} block_rows;

void block_rows_free(block_rows *blocks);
strata_status block_rows_add(block_rows *blocks, int count, const int *rows);

/* Replaces what `a` held by zeros. If `lower`, it has no entries above the diagonal. */
strata_status blocks_lay_out(sparse_matrix *a, int size, const block_rows *blocks, bool lower);

enum { LARGEST_BLOCK = 256 };

/* Adds one of those blocks, which is stored by columns. */
void blocks_add(sparse_matrix *a, bool lower, int count, const int *rows, const double *block);

/* Makes `whole`, which is all zeros, the symmetric matrix whose lower part that is. */
strata_status blocks_mirror(sparse_matrix *whole, const sparse_matrix *lower);

/* y += A x, for a symmetric matrix of which `a` is the lower part. */
void apply_lower(const sparse_matrix *a, const double *x, double *y);
