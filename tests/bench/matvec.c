/* The unit of work: prints the seconds for each row of a sparse matrix-vector product, with the seven entries
 * a row of linear triangles, in compressed rows. */
#include <stdio.h>

#include "run/run.h"

enum { SIDE = 1000, ROWS = SIDE * SIDE, ENTRIES = 7, REPEATS = 20 };

int main(void) {
  const int offsets[ENTRIES] = {-SIDE - 1, -SIDE, -1, 0, 1, SIDE, SIDE + 1};
  SCOPED int *first = NULL;
  SCOPED int *column = NULL;
  SCOPED double *value = NULL;
  SCOPED double *vectors = NULL;
  if (ALLOCATE(first, ROWS + 1) || ALLOCATE(column, ROWS * ENTRIES) || ALLOCATE(value, ROWS * ENTRIES) ||
      ALLOCATE(vectors, 2 * ROWS))
    return 1;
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
    best = smaller(best, seconds_now() - began);
  }
  printf("%g\n", best / ROWS);
  return fabs(vectors[0] - 1) > 1e-9;
}
