/* Carrying a solution over to the pairs that were divided since.
 *
 * Their red nodes get the solution of the local problem that the pair's indicator came from. Their children
 * inherit the load, and the indicator that a smooth solution would give them. */
#pragma once

#include "nested/indicator.h"

/* Updates the elements, and extends the loads, the indicators and u to the present tree. */
strata_status prolongate(element_cache *elements, tree_loads *loads, tree_indicators *found, double_list *u,
                         strata_error *error);

/* How much smaller a child's squared indicator is where the solution is smooth, as a power of 2. */
KERNEL int octaves_per_generation(int p) { return p + 1; }
