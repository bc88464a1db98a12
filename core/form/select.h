/* Which edges of the start mesh a condition holds on. Each is judged whole, by its middle. */
#pragma once

#include "form/binder.h"

/* Compiles a condition that compares with a tolerance. */
strata_status compile_selector(binder *b, term selector, program *code);

/* Sets whether it holds on a side. */
strata_status holds_on_side(const weak_form *form, const program *selector, int side, bool *holds);

/* Allocates `fits`, and sets it for each side that a rule of that name would get as the first. */
strata_status survey_edges(binder *b, const char *name, term selector, bool **fits);

/* Gives condition `index` the sides that have none yet and where the selector, its formula after `on`, is
 * true. The selector may be NO_TERM. `follows` is for their labels. */
strata_status select_sides(binder *b, int index, term selector, int follows);

/* The same for the edges that bound the region after `around`, inside the domain and on its boundary. */
strata_status select_border(binder *b, int index, term selector);
