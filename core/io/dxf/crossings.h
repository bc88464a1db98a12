/* Where the pieces of a network cross or touch. */
#pragma once

#include "io/dxf/network.h"

/* Gives a welded network a vertex at each such place, and welds it again. */
strata_status join_at_crossings(network *net);
