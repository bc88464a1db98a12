/* Small dense matrices, stored column by column. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "base/kernel.h"

enum { MOST_ROWS = 100, SMALL_ORDER = 5 };

/* Left to itself, the compiler vectorises these short loops along the wrong index. */
typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

KERNEL double dot(int count, const double *a, const double *b) {
  double sum = count > 0 ? a[0] * b[0] : 0;
#pragma GCC unroll 16
  for (int i = 1; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/* The same in any order, which is faster where the count is not a constant. */
KERNEL double long_dot(int count, const double *a, const double *b) {
  quad sums = {0, 0, 0, 0};
  double rest = 0;
  int i = 0;
  for (; i + 4 <= count; i += 4) sums += *(const quad *)(a + i) * *(const quad *)(b + i);
  for (; i < count; i++) rest += a[i] * b[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest;
}

/* y = the rows from `first` to `first` + 3 of A x */
KERNEL void four_rows(int stride, int columns, int first, const double *restrict a, const double *restrict x,
                      double *restrict y) {
  quad sum = *(const quad *)(a + first) * x[0];
#pragma GCC unroll 32
  for (int j = 1; j < columns; j++) sum += *(const quad *)(a + j * stride + first) * x[j];
  for (int i = 0; i < 4; i++) y[first + i] = sum[i];
}

/* block_product for at least four rows, whose count is not a constant: many sums hide each other's latency.
 */
void wide_product(int rows, int columns, int stride, const double *a, const double *x, double *y);

/* y = A x, for a block of `rows` by `columns` in a matrix that has `stride` rows. */
KERNEL void block_product(int rows, int columns, int stride, const double *restrict a,
                          const double *restrict x, double *restrict y) {
  if (!__builtin_constant_p(rows) && rows >= 4) {
    wide_product(rows, columns, stride, a, x, y);
    return;
  }
  int i = 0;
  for (; rows >= 4 && i + 1 < rows; i += 4) four_rows(stride, columns, min_int(i, rows - 4), a, x, y);
  for (; i < rows; i++) {
    y[i] = a[i] * x[0];
#pragma GCC unroll 32
    for (int j = 1; j < columns; j++) y[i] += a[j * stride + i] * x[j];
  }
}

/* The same for a whole matrix. */
KERNEL void product(int rows, int columns, const double *restrict a, const double *restrict x,
                    double *restrict y) {
  block_product(rows, columns, rows, a, x, y);
}

/* y += A x */
KERNEL void add_product(int rows, int columns, const double *restrict a, const double *restrict x,
                        double *restrict y) {
  double sum[MOST_ROWS];
  product(rows, columns, a, x, sum);
  for (int i = 0; i < rows; i++) y[i] += sum[i];
}

/* Eliminates the first `steps` unknowns of a symmetric matrix of order n in place. Column k then holds the
 * reciprocal of its pivot and, below it, the multipliers; the trailing block holds the Schur complement. A
 * pivot that is not positive counts as infinite, which keeps its unknown at zero. */
KERNEL void eliminate(int n, int steps, double *a) {
  for (int k = 0; k < steps; k++) {
    double *column = a + k * n;
    const double reciprocal = column[k] > 0 ? 1 / column[k] : 0;
    for (int j = k + 1; j < n; j++) {
      const double multiplier = column[j] * reciprocal;
      for (int i = k + 1; i < n; i++) a[j * n + i] -= column[i] * multiplier;
    }
    column[k] = reciprocal;
    for (int i = k + 1; i < n; i++) column[i] *= reciprocal;
  }
}

/* The same for a large matrix, in a quarter of the time. It reads the lower triangle alone. */
enum { LARGEST_ORDER = 256 };
void eliminate_large(int n, int steps, double *a);

/* Carries the elimination over to a right-hand side. */
KERNEL void substitute_forward(int n, int steps, const double *restrict a, double *restrict x) {
  for (int k = 0; k < steps; k++)
    for (int i = k + 1; i < n; i++) x[i] -= a[k * n + i] * x[k];
}

/* Finds the eliminated unknowns, once x holds the solution in its other places. */
KERNEL void substitute_back(int n, int steps, const double *restrict a, double *restrict x) {
  for (int k = steps - 1; k >= 0; k--)
    x[k] = x[k] * a[k * n + k] - dot(n - k - 1, a + k * n + k + 1, x + k + 1);
}

/* x = A^-1 x, after all n unknowns of A were eliminated. */
KERNEL void solve_eliminated(int n, const double *restrict a, double *restrict x) {
  substitute_forward(n, n, a, x);
  substitute_back(n, n, a, x);
}

/* A = A^-1 for a symmetric, definite matrix, by Gauss and Jordan's exchanges. */
KERNEL void invert(int n, double *a) {
  for (int k = 0; k < n; k++) {
    double *column = a + k * n;
    const double reciprocal = 1 / column[k];
    column[k] = -1;
    for (int j = 0; j < n; j++) {
      if (j == k) continue;
      const double multiplier = a[j * n + k] * reciprocal;
      a[j * n + k] = 0;
      for (int i = 0; i < n; i++) a[j * n + i] -= column[i] * multiplier;
    }
    for (int i = 0; i < n; i++) column[i] *= -reciprocal;
  }
}

/* Solves A x = b for the unknowns that are not fixed. On entry x holds the fixed values, and zero elsewhere.
 * Returns the energy norm of x. The order is at most SMALL_ORDER. */
KERNEL double solve_free(int n, const double *a, const double *b, const bool *fixed, double *x) {
  double reduced[SMALL_ORDER * SMALL_ORDER], rest[SMALL_ORDER];
  product(n, n, a, x, rest);
  for (int j = 0; j < n; j++) {
    rest[j] = b[j] - rest[j];
    for (int i = 0; i < n; i++) reduced[j * n + i] = fixed[i] || fixed[j] ? 0 : a[j * n + i];
  }
  eliminate(n, n, reduced);
  solve_eliminated(n, reduced, rest);
  for (int i = 0; i < n; i++) x[i] += rest[i];
  product(n, n, a, x, rest);
  return sqrt(larger(0, dot(n, x, rest)));
}
