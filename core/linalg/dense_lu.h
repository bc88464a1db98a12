/* Gaussian elimination of the first unknowns of a dense matrix, which need not be symmetric or definite.
 *
 *     [A B]   [P'L  0] [U  V]
 *     [C D] = [ M   I] [0  S]      S is the Schur complement. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "linalg/dense.h"

/* How many numbers the factors of `steps` unknowns of n take: L, U and M by columns, V, and the pivots. */
static inline ptrdiff_t dense_lu_size(int n, int steps) { return (ptrdiff_t)steps * (2 * n - steps + 1); }

/* Writes the factors, and leaves S in the last rows and columns of `a`. False if A is singular. Symmetry
 * saves half the work. */
bool dense_lu_factor(int n, int steps, bool symmetric, double *a, double *factors);

/* The two halves of a solve with the matrix or its transpose. Between them the caller turns the last n -
 * steps entries of x, the right-hand side for S, into its solution. */
void dense_lu_forward(int n, int steps, const double *factors, bool transposed, double *x);
void dense_lu_back(int n, int steps, const double *factors, bool transposed, double *x);
