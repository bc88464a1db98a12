/* Where formulas can jump. */
#pragma once

#include "formula/graph.h"

/* A term that changes its value wherever one of these jumps with the position, and nowhere else but at other
 * steps in them; ZERO if they have none. */
term graph_steps(graph *g, int count, const term *terms);
