/* Small dense matrices, stored column by column. */
#pragma once

#include <stdbool.h>

#include "base/kernel.h"

/* y += A x, for a matrix of `rows` by `columns`. */
KERNEL void add_product(int rows, int columns, const double *restrict a, const double *restrict x,
                        double *restrict y) {
  for (int j = 0; j < columns; j++, a += rows)
    for (int i = 0; i < rows; i++) y[i] += a[i] * x[j];
}

/* y = A x */
KERNEL void product(int rows, int columns, const double *restrict a, const double *restrict x,
                    double *restrict y) {
  for (int i = 0; i < rows; i++) y[i] = 0;
  add_product(rows, columns, a, x, y);
}

KERNEL double dot(int count, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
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
