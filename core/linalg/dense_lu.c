#include "linalg/dense_lu.h"

#include <string.h>

/* A row is exchanged only for a pivot that is so many times larger, beside the diagonal of its own row. The
 * rows of different fields have different units, so their entries cannot be compared outright. */
static const double BETTER = 10;

enum { MOST_ORDER = 600 };

static inline void exchange(double *x, int i, int j) {
  const double kept = x[i];
  x[i] = x[j];
  x[j] = kept;
}

/* x = L^-1 P x in its first `known` entries, and the rest less their part. */
KERNEL void eliminate_column(int n, int known, const double *restrict lower, const double *pivots,
                             double *restrict x) {
  double sum[MOST_ORDER];
  for (int k = 0; k < known; k++) exchange(x, k, (int)pivots[k]);
  for (int k = 0; k < known; k++) {
    const double own = x[k];
    for (int i = k + 1; i < known; i++) x[i] -= lower[k * n + i] * own;
  }
  if (!known || known == n) return;
  block_product(n - known, known, n, lower + known, x, sum);
  for (int i = known; i < n; i++) x[i] -= sum[i - known];
}

static int choose_pivot(int k, int steps, const double *column, const double *size) {
  int best = k;
  for (int i = k + 1; i < steps; i++)
    if (fabs(column[i]) * size[best] > (best == k ? BETTER : 1) * fabs(column[best]) * size[i]) best = i;
  return best;
}

/* U = D L', so column j of it is known, and only the rows from j on are left to do. */
KERNEL void eliminate_symmetric(int n, int known, int j, const double *restrict lower, const double *diagonal,
                                double *restrict x) {
  double sum[MOST_ORDER];
  for (int k = 0; k < known; k++) x[k] = lower[k * n + j] * diagonal[k];
  if (!known) return;
  block_product(n - j, known, n, lower + j, x, sum);
  for (int i = j; i < n; i++) x[i] -= sum[i - j];
}

EXPORTED_VECTORIZED bool dense_lu_factor(int n, int steps, bool symmetric, double *a, double *factors) {
  double *upper = factors + n * steps, *pivots = upper + (n - steps) * steps, size[MOST_ORDER],
         diagonal[MOST_ORDER];
  for (int i = 0; i < steps; i++) size[i] = 0;
  for (int j = 0; j < steps; j++)
    for (int i = 0; i < steps; i++) size[i] = larger(size[i], fabs(a[j * n + i]));
  memcpy(factors, a, (size_t)(n * steps) * sizeof *a);
  for (int k = 0; k < steps; k++) {
    double *column = factors + k * n;
    if (symmetric)
      eliminate_symmetric(n, k, k, factors, diagonal, column);
    else
      eliminate_column(n, k, factors, pivots, column);
    const int best = choose_pivot(k, steps, column, size);
    pivots[k] = best;
    symmetric &= best == k;
    exchange(size, k, best);
    for (int j = 0; j <= k && best != k; j++) exchange(factors + j * n, k, best);
    diagonal[k] = column[k];
    const double reciprocal = column[k] = 1 / column[k];
    if (!isfinite(reciprocal)) return false;
    for (int i = k + 1; i < n; i++) column[i] *= reciprocal;
  }
  for (int j = steps; j < n; j++) {
    if (symmetric)
      eliminate_symmetric(n, steps, j, factors, diagonal, a + j * n);
    else
      eliminate_column(n, steps, factors, pivots, a + j * n);
    for (int i = steps; symmetric && i < j; i++) a[j * n + i] = a[i * n + j];
    memcpy(upper + (j - steps) * steps, a + j * n, (size_t)steps * sizeof *a);
  }
  return true;
}

/* The diagonal of U is kept as its reciprocal. */
EXPORTED_VECTORIZED void dense_lu_forward(int n, int steps, const double *factors, bool transposed,
                                          double *x) {
  const double *upper = factors + n * steps, *pivots = upper + (n - steps) * steps;
  if (!transposed) {
    eliminate_column(n, steps, factors, pivots, x);
    return;
  }
  for (int k = 0; k < steps; k++) x[k] = (x[k] - long_dot(k, factors + k * n, x)) * factors[k * n + k];
  for (int j = steps; j < n; j++) x[j] -= long_dot(steps, upper + (j - steps) * steps, x);
}

EXPORTED_VECTORIZED void dense_lu_back(int n, int steps, const double *factors, bool transposed, double *x) {
  const double *upper = factors + n * steps, *pivots = upper + (n - steps) * steps;
  if (transposed) {
    for (int k = steps - 1; k >= 0; k--) x[k] -= long_dot(n - k - 1, factors + k * n + k + 1, x + k + 1);
    for (int k = steps - 1; k >= 0; k--) exchange(x, k, (int)pivots[k]);
    return;
  }
  for (int j = n - 1; j >= 0; j--) {
    const double *column = j < steps ? factors + j * n : upper + (j - steps) * steps;
    const double own = j < steps ? x[j] *= column[j] : x[j];
    for (int i = 0; i < min_int(j, steps); i++) x[i] -= column[i] * own;
  }
}
