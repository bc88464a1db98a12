/* Interpolation in a table of measured values, built from sums and clamps so that it has derivatives. */
#pragma once

#include "formula/graph.h"

/* Its cost for each point is proportional to its length. */
enum { MAX_TABLE = 1000 };

/* Each takes the argument, a vector of rising abscissae and one of values. It returns NO_TERM if they are not
 * that. */

/* Straight lines, and the first and the last value beyond the ends. */
term build_table(graph *g, const term *arguments);

/* Cubics with a continuous slope that keep the data's monotony (Fritsch and Butland, SIAM J. Sci. Stat.
 * Comput. 5, 1984). Beyond the ends the first and the last chord go on. */
term build_spline(graph *g, const term *arguments);
