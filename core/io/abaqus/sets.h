/* *NSET, *ELSET and *SURFACE, and the sets that *NODE and *ELEMENT name. */
#pragma once

#include "io/abaqus/model.h"

/* Lists the sets, and adds a line to the domain for each edge that is in a surface. Of several instances,
 * each is a set too. */
strata_status read_sets(abaqus_model *model);
