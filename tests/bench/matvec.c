/* The unit of work: prints the seconds for each row of a sparse matrix-vector product, with the seven entries
 * a row of linear triangles, in compressed rows. */
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>

#include "clock.h"

enum { SIDE = 1000, ROWS = SIDE * SIDE, ENTRIES = 7, REPEATS = 20, HUGE_PAGE = 2 << 20 };

typedef struct {
  double value[ROWS * ENTRIES], vectors[2 * ROWS];
  int first[ROWS + 1], column[ROWS * ENTRIES];
} product;

int main(void) {
  static _Alignas(HUGE_PAGE) product memory;
  (void)madvise(&memory, sizeof memory, MADV_HUGEPAGE); /* as the library does for its own arrays */
  int *first = memory.first, *column = memory.column;
  double *value = memory.value, *vectors = memory.vectors;
  const int offsets[ENTRIES] = {-SIDE - 1, -SIDE, -1, 0, 1, SIDE, SIDE + 1};
  for (int k = 0; k < ROWS * ENTRIES; k++) {
    column[k] = (k / ENTRIES + offsets[k % ENTRIES] + ROWS) % ROWS;
    value[k] = 1.0 / ENTRIES;
    first[k / ENTRIES + 1] = k + 1;
    vectors[k / ENTRIES] = 1;
  }
  double best = INFINITY;
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    const double began = seconds_now(), *x = vectors + repeat % 2 * ROWS;
    double *y = vectors + (1 - repeat % 2) * ROWS;
    for (int i = 0; i < ROWS; i++) {
      double sum = 0;
      for (int k = first[i]; k < first[i + 1]; k++) sum += value[k] * x[column[k]];
      y[i] = sum;
    }
    best = fmin(best, seconds_now() - began);
  }
  printf("%g\n", best / ROWS);
  return fabs(vectors[0] - 1) > 1e-9;
}
