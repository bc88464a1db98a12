/* The plate (0, 2) x (0, 1) with u = 0 at x = 0 and u = 11 at x = 2. Its left half has the conductivity 10
 * and its right half 1, so u is 1 where they meet, and every phase has the exact solution. */
#pragma once

#include "bridge/job.h"
#include "bridge/support.h"
#include "vtkc/read.h"

static inline void release(vtkDataObject **object) { vtkc_release(*object); }
#define OBJECT SCOPED_BY(release) vtkDataObject

static const double PLATE_INTEGRAL = 0.5 + 6, PLATE_TOLERANCE = 1e-10;

/* Moves to the scratch folder and writes plate.ini, which has all but the mesh. Also plate.vtm: the blocks
 * `steel` and `wood`, in steel.vtu and wood.vtu, each with the cell arrays `k` and, as text, `label`. */
void write_plate(void);

/* A file of VTK's, for vtkc_release. */
vtkDataObject *read_data(const char *path);

/* Solves on the plate, or on this rank's part of it, as the filter does. */
void solve_plate(solve_job *job, vtkDataObject *input);

/* Checks u, and returns the area of the cells. */
double check_plate(vtkDataObject *grid);

/* Checks that each cell has the label of its block. */
void check_labels(vtkDataObject *grid);
