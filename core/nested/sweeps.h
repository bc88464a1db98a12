/* The marking strategy `growth` without a solve between its steps (thesis, section 2.4).
 *
 * The thesis takes one pair at a time from buckets of indicators. Here the buckets only count, and give a
 * threshold; a round then sweeps over all triangles above it, and over their children while those are. */
#pragma once

#include "adapt/marking.h"
#include "nested/indicator.h"

/* Divides until there are the marker's `nodes`, and prolongates as it goes. */
strata_status grow_in_sweeps(marker *m, element_cache *elements, tree_loads *loads, tree_indicators *found,
                             double_list *u, strata_error *error);
