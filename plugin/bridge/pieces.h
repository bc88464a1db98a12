/* Shares a grid out among the ranks of a parallel ParaView. */
#pragma once

#include "bridge/support.h"
#include "vtkc/vtkc.h"

/* Every rank calls this, and gets a compact piece of the triangles that rank 0 gave. */
strata_status pieces_deal(vtkDataObject *grid, strata_error *error);
