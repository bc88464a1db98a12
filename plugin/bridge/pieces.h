/* Shares a grid out among the ranks of a parallel ParaView. */
#pragma once

#include "bridge/support.h"
#include "vtkc/types.h"

/* Every rank calls this, and gets a compact piece of the triangles that rank 0 gave. */
strata_status pieces_distribute(vtkDataObject *grid, strata_error *error);
