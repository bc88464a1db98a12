/* The phases of a run as VTK's files. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

/* The final phase to a .vtu file, or all of them to a .pvd file and a folder of the same name. */
strata_status write_grids(const strata_run *run, vtkDataObject *parts, const char *path, strata_error *error);
