/* Comparisons such as `x == 0.1` or `r == 1`, which must survive rounding and straight edges. */
#pragma once

#include "formula/graph.h"

/* The condition as a test of whole edges, which compares with a tolerance. With d = |a - b| / |grad(a - b)|,
 * the distance from the curve a = b, the two sides count as equal if d <= tolerance at both ends of the edge
 * and d <= bulge at the point. */
term graph_compare_with_tolerance(graph *g, term condition, term tolerance, term bulge);

/* The same formula, except that a and b are equal all over a start triangle that lies within the tolerance of
 * the surface a = b. */
term graph_compare_on_facets(graph *g, term formula, term tolerance);
