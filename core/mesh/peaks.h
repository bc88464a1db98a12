/* The first peaks: which edge of each start triangle is its base. */
#pragma once

#include "domain/start.h"

/* Turns each triangle so that edge 0 is its base. Most get a mate with the same base. From any other, the way
 * across bases leads to ever longer edges and so ends, which is all that bisection needs. */
strata_status choose_peaks(start_mesh *mesh);
