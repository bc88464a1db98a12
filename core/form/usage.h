/* What a formula asks of the domain that it cannot have, or probably does not mean. */
#pragma once

#include "form/binder.h"

/* Checks the names in a formula that has been parsed, and marks its inputs as used. */
strata_status check_usage(binder *b, span text, term formula, bool inside_cells);

/* Sets whether a term reads a cell array: any, or one that only triangles have. */
strata_status uses_cell_array(binder *b, term formula, bool only_of_regions, bool *uses);

/* The derivative of a jump is a source along a line, which dx and dy leave out. Checks the derivatives that
 * the graph was asked for from number `first` on, and at the divergences in the terms, as those of a source.
 */
strata_status check_derivatives(binder *b, ptrdiff_t first, int count, const term *terms);

/* For a rule that got no place of that kind; `hidden` if earlier ones had all that it fits. */
strata_status warn_of_unused(binder *b, int index, const char *place, bool hidden);
