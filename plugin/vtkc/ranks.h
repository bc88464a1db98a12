/* The processes of a parallel ParaView. All of them make each call together. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

int vtkc_rank(void);
int vtkc_rank_count(void);

/* Returns the value that rank 0 gave. */
int vtkc_broadcast(int value);

/* Appends the parts of every other rank to those of rank 0. Fails on all ranks if `parts` is NULL on any. */
bool vtkc_gather(vtkDataObject *parts);

/* Distributes rank 0's grid: rank r gets cells[first[r]] to cells[first[r + 1] - 1] and the points that they
 * use. If `cells` is NULL on rank 0, every grid ends up empty. */
bool vtkc_scatter(vtkDataObject *grid, const int *cells, const int *first);

#ifdef __cplusplus
}
#endif
