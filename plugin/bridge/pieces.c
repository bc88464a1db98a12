/* Recursive coordinate bisection: each cut goes across the longest side of the triangles' bounding box. */
#include "bridge/pieces.h"

#include <math.h>

typedef struct {
  double *xyz;
  double (*centers)[3]; /* three times each triangle's centroid */
  int *cells;           /* in the order of the ranks that get them */
  int *first;
} division;

static bool find_center(void *context, const vtkc_cell *cell) {
  const division *d = context;
  for (int k = 0; k < 9; k++) d->centers[cell->index][k % 3] += d->xyz[3 * cell->points[k / 3] + k % 3];
  d->cells[cell->index] = (int)cell->index;
  return true;
}

static int longest_axis(const division *d, int begin, int end) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (int i = begin; i < end; i++)
    for (int k = 0; k < 3; k++) {
      low[k] = fmin(low[k], d->centers[d->cells[i]][k]);
      high[k] = fmax(high[k], d->centers[d->cells[i]][k]);
    }
  const int axis = high[1] - low[1] > high[0] - low[0];
  return high[2] - low[2] > high[axis] - low[axis] ? 2 : axis;
}

/* Hoare's selection: no cell before `cut` ends up further along the axis than one after it. */
static void cut_at(const division *d, int begin, int end, int cut) {
  const int axis = longest_axis(d, begin, end);
  for (int last = end - 1; begin < last && cut <= last;) {
    const double pivot = d->centers[d->cells[cut]][axis];
    int i = begin, j = last;
    while (i <= j) {
      while (d->centers[d->cells[i]][axis] < pivot) i++;
      while (d->centers[d->cells[j]][axis] > pivot) j--;
      if (i > j) break;
      const int cell = d->cells[i];
      d->cells[i++] = d->cells[j];
      d->cells[j--] = cell;
    }
    if (j < cut) begin = i;
    if (cut < i) last = j;
  }
}

static void bisect(const division *d, int low_rank, int end_rank) {
  const int middle = (low_rank + end_rank) / 2;
  if (middle == low_rank) return;
  cut_at(d, d->first[low_rank], d->first[end_rank], d->first[middle]);
  bisect(d, low_rank, middle);
  bisect(d, middle, end_rank);
}

static strata_status divide(division *d, vtkDataObject *grid, strata_error *error) {
  const ptrdiff_t count = vtkc_count(grid, VTKC_CELLS);
  const int ranks = vtkc_rank_count();
  TRY(ALLOCATE(d->xyz, 3 * vtkc_count(grid, VTKC_POINTS), error));
  TRY(ALLOCATE(d->centers, count, error));
  TRY(ALLOCATE(d->cells, count, error));
  TRY(ALLOCATE(d->first, ranks + 1, error));
  vtkc_get_points(grid, d->xyz);
  TRY(enough_memory(vtkc_each_cell(grid, find_center, d), error));
  for (int rank = 0; rank <= ranks; rank++) d->first[rank] = (int)((count * rank + ranks - 1) / ranks);
  bisect(d, 0, ranks);
  return STRATA_OK;
}

static void division_free(division *d) {
  free(d->xyz);
  free(d->centers);
  free(d->cells);
  free(d->first);
}

strata_status pieces_deal(vtkDataObject *grid, strata_error *error) {
  if (vtkc_rank_count() == 1) return STRATA_OK;
  SCOPED_BY(division_free) division d = {0};
  const strata_status status = vtkc_rank() == 0 ? divide(&d, grid, error) : STRATA_OK;
  const bool dealt = vtkc_scatter(grid, status == STRATA_OK ? d.cells : NULL, d.first);
  return enough_memory(dealt && status == STRATA_OK, error);
}
