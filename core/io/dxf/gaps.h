/* Loose ends, and lines that nearly meet. */
#pragma once

#include "io/dxf/network.h"

/* The widest gap that is closed. */
double tiny_gap(const network *net);

/* Moves each loose end of a welded network onto a line that is very near, and welds it again. */
strata_status close_gaps(network *net);

/* Refuses the loose ends that are left, but for those of lines that are plainly meant to end inside a
 * material. Warns of those, and of outlines that nearly meet. `filled` is for each area. */
strata_status judge_gaps(const network *net, const bool *filled, warning_list *warnings);

/* Of the gaps that were closed, and the details that were lost. */
strata_status warn_of_repairs(const network *net, warning_list *warnings);
