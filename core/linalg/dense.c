#include "linalg/dense.h"

enum { MOST_QUADS = 6 };

/* Writes 4 `quads` rows of A x from `first` on. The last four end at `end`, and may overlap those before
 * them. */
UNWATCHED KERNEL void many_rows(int quads, int stride, int columns, int first, int end,
                                const double *restrict a, const double *restrict x, double *restrict y) {
  quad sum[MOST_QUADS];
#pragma GCC unroll 6
  for (int q = 0; q < quads; q++)
    sum[q] = *(const quad *)(a + (q + 1 < quads ? first + 4 * q : end - 4)) * x[0];
  for (int j = 1; j < columns; j++) {
    a += stride;
#pragma GCC unroll 6
    for (int q = 0; q < quads; q++)
      sum[q] += *(const quad *)(a + (q + 1 < quads ? first + 4 * q : end - 4)) * x[j];
  }
#pragma GCC unroll 6
  for (int q = 0; q < quads; q++) *(quad *)(y + (q + 1 < quads ? first + 4 * q : end - 4)) = sum[q];
}

EXPORTED_VECTORIZED void wide_product(int rows, int columns, int stride, const double *a, const double *x,
                                      double *y) {
  watch(a, (ptrdiff_t)(columns - 1) * stride + rows);
  watch(x, columns);
  watch(y, rows);
  int i = 0;
  for (; rows - i > 4 * MOST_QUADS; i += 16) many_rows(4, stride, columns, i, i + 16, a, x, y);
  switch ((rows - i + 3) / 4) {
    case 1: many_rows(1, stride, columns, i, rows, a, x, y); break;
    case 2: many_rows(2, stride, columns, i, rows, a, x, y); break;
    case 3: many_rows(3, stride, columns, i, rows, a, x, y); break;
    case 4: many_rows(4, stride, columns, i, rows, a, x, y); break;
    case 5: many_rows(5, stride, columns, i, rows, a, x, y); break;
    default: many_rows(MOST_QUADS, stride, columns, i, rows, a, x, y);
  }
}

/* Column by column, each by one product with those before it. Above the diagonal, column j gets the pivots
 * times the multipliers of row j. */
EXPORTED_VECTORIZED void eliminate_large(int n, int steps, double *a) {
  for (int j = 0; j < n; j++) {
    double *column = a + j * n, change[LARGEST_ORDER];
    const int done = min_int(j, steps);
    if (done) {
      block_product(n - j, done, n, a + j, column, change);
      for (int i = j; i < n; i++) column[i] -= change[i - j];
    }
    for (int i = j + 1; i < n; i++) a[i * n + j] = column[i];
    if (j >= steps) continue;
    const double reciprocal = column[j] = column[j] > 0 ? 1 / column[j] : 0;
    for (int i = j + 1; i < n; i++) column[i] *= reciprocal;
  }
}
