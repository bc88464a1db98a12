/* Where formulas can jump. */
#pragma once

#include "formula/graph.h"

/* A term that is constant between the places where one of these can jump with the position, and changes
 * there; ZERO if there are none. */
term graph_steps(graph *g, int count, const term *terms);
