/* Recursive coordinate bisection: each cut goes across the longest side of the triangles' bounding box. */
#include "bridge/pieces.h"

#include <math.h>

#include "vtkc/ranks.h"
#include "vtkc/read.h"

typedef struct {
  double *xyz;
  double (*centers)[3]; /* three times each triangle's centroid */
  int *cells;           /* in the order of the ranks that get them */
  int *first;
} partition;

static bool find_center(void *context, const vtkc_cell *cell) {
  const partition *p = context;
  for (int k = 0; k < 9; k++) p->centers[cell->index][k % 3] += p->xyz[3 * cell->points[k / 3] + k % 3];
  p->cells[cell->index] = (int)cell->index;
  return true;
}

static int longest_axis(const partition *p, int begin, int end) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (int i = begin; i < end; i++)
    for (int k = 0; k < 3; k++) {
      low[k] = fmin(low[k], p->centers[p->cells[i]][k]);
      high[k] = fmax(high[k], p->centers[p->cells[i]][k]);
    }
  const int axis = high[1] - low[1] > high[0] - low[0];
  return high[2] - low[2] > high[axis] - low[axis] ? 2 : axis;
}

/* Hoare's selection: no cell before `cut` ends up further along the axis than one after it. */
static void cut_at(const partition *p, int begin, int end, int cut) {
  const int axis = longest_axis(p, begin, end);
  for (int last = end - 1; begin < last && cut <= last;) {
    const double pivot = p->centers[p->cells[cut]][axis];
    int i = begin, j = last;
    while (i <= j) {
      while (p->centers[p->cells[i]][axis] < pivot) i++;
      while (p->centers[p->cells[j]][axis] > pivot) j--;
      if (i > j) break;
      const int cell = p->cells[i];
      p->cells[i++] = p->cells[j];
      p->cells[j--] = cell;
    }
    if (j < cut) begin = i;
    if (cut < i) last = j;
  }
}

static void bisect(const partition *p, int low_rank, int end_rank) {
  const int middle = (low_rank + end_rank) / 2;
  if (middle == low_rank) return;
  cut_at(p, p->first[low_rank], p->first[end_rank], p->first[middle]);
  bisect(p, low_rank, middle);
  bisect(p, middle, end_rank);
}

static strata_status find_partition(partition *p, vtkDataObject *grid, strata_error *error) {
  const ptrdiff_t count = vtkc_count(grid, VTKC_CELLS);
  const int ranks = vtkc_rank_count();
  TRY(ALLOCATE(p->xyz, 3 * vtkc_count(grid, VTKC_POINTS), error));
  TRY(ALLOCATE(p->centers, count, error));
  TRY(ALLOCATE(p->cells, count, error));
  TRY(ALLOCATE(p->first, ranks + 1, error));
  vtkc_get_points(grid, p->xyz);
  TRY(enough_memory(vtkc_each_cell(grid, find_center, p), error));
  for (int rank = 0; rank <= ranks; rank++) p->first[rank] = (int)((count * rank + ranks - 1) / ranks);
  bisect(p, 0, ranks);
  return STRATA_OK;
}

static void partition_free(partition *p) {
  free(p->xyz);
  free(p->centers);
  free(p->cells);
  free(p->first);
}

strata_status pieces_distribute(vtkDataObject *grid, strata_error *error) {
  if (vtkc_rank_count() == 1) return STRATA_OK;
  SCOPED_BY(partition_free) partition p = {0};
  const strata_status status = vtkc_rank() == 0 ? find_partition(&p, grid, error) : STRATA_OK;
  const bool sent = vtkc_scatter(grid, status == STRATA_OK ? p.cells : NULL, p.first);
  return enough_memory(sent && status == STRATA_OK, error);
}
