/* Mesh files of the library's formats and of VTK's. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

bool is_mesh_file(const char *path);

/* Reads the option `mesh`. Sets `parts` too if VTK read it. */
strata_status read_mesh(const strata_problem *problem, strata_domain **domain, vtkDataObject **parts,
                        strata_error *error);
