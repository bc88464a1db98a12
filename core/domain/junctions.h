/* Where the lines of an outline meet. */
#pragma once

#include "domain/start.h"

/* Divides each line at the ends of others that lie within `tolerance` of it. */
strata_status split_at_junctions(const vec2_list *points, line_list *lines, double tolerance);

/* Allocates `branches`: for each point, the number of different lines that end there. */
strata_status count_branches(const start_mesh *mesh, int **branches);

/* Makes one line of each straight run that nothing else meets. */
strata_status join_straight_lines(const vec2_list *points, line_list *lines);
