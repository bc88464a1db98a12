/* The arrays that the sets become, and their names. */
#pragma once

#include "io/abaqus/model.h"

/* Adds a vertex cell for each node of the mesh that is in a set, and an array for each set. Sets that have
 * the same name are never united: see "Abaqus" in docs/meshes.md. */
strata_status sets_to_arrays(abaqus_model *model);
