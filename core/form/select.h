/* Which edges and triangles of the start mesh a condition holds on. Each is judged whole, by its middle. */
#pragma once

#include "form/binder.h"

/* Compiles a condition that compares with a tolerance. */
strata_status compile_selector(binder *b, term selector, program *code);

/* Sets whether it holds on a side. */
strata_status holds_on_side(const weak_form *form, const program *selector, int side, bool *holds);

/* Gives condition `index` the sides that have none yet and where the selector, its formula after `on`, is
 * true. The selector may be NO_TERM. `follows` is for their labels. */
strata_status select_sides(binder *b, int index, term selector, int follows);

/* The same for triangles and the formula after `in`. Their edges on the boundary go with them. */
strata_status select_region(binder *b, start_mesh *start, int index, term selector);

/* After the last condition, regions take the edges around them too. */
void mark_region_borders(const weak_form *form);

/* For a rule that got no place of that kind; `hidden` if earlier ones had all that it fits. */
strata_status warn_of_unused(binder *b, int index, const char *place, bool hidden);
