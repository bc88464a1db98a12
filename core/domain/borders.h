/* The borders of a start mesh: its boundary, its lines, and the interfaces of its regions. */
#pragma once

#include "domain/start.h"

/* Lists the arrays that mark regions, in their order. */
strata_status list_region_arrays(const start_mesh *mesh, int_list *regions);

bool is_border(const start_mesh *mesh, const int_list *regions, int side);
