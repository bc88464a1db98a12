/* *NODE and *ELEMENT. */
#pragma once

#include "io/abaqus/model.h"

/* Adds a point for each node and a cell for each element. That of a lumped element is empty. */
strata_status read_nodes_and_elements(abaqus_model *model);
