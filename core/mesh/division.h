/* The ways to divide a triangle. */
#pragma once

#include "mesh/forest.h"

/* The kinds in turn, the default first; NULL after the last. */
const division_kind *division_at(int index);

strata_status bisect_longest_edge(forest *f, int t);
strata_status bisect_hybrid(forest *f, int t);
strata_status divide_regularly(forest *f, int t);
bool is_beyond_green(const forest *f, int t);
