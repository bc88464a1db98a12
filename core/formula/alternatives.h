/* The parts of a condition that `or` joins. */
#pragma once

#include "formula/graph.h"

/* Lists `a and c` and `b and c` for `(a or b) and c`; nothing for a condition without such parts. */
void graph_alternatives(graph *g, term condition, int_list *parts);
