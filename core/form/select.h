/* Which edges of the start mesh a boundary condition holds on. An edge is judged whole, by its middle. */
#pragma once

#include "form/binder.h"

/* Gives condition `index` the sides that have none yet and where the selector, its formula after `on`, is
 * true. The selector may be NO_TERM. */
strata_status select_sides(binder *b, int index, term selector);
