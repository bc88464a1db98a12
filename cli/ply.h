/* VTK's PLY reader crashes or hangs on a truncated file, and rounds coordinates to single precision. */
#pragma once

#include "text.h"
#include "vtkc/types.h"

typedef struct {
  double *xyz; /* NaN for coordinates that are not doubles; NULL if none is */
  int count;
} ply_points;

/* Checks that the file holds all that its header announces, and reads its points. The caller frees them, also
 * after a failure. */
strata_status scan_ply(const file_bytes *file, ply_points *points, strata_error *error);

/* Puts the coordinates in place of those that VTK has read. */
strata_status restore_points(const ply_points *points, vtkDataObject *data, strata_error *error);
