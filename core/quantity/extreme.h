/* The value of a measure's formula at a point, and its maximum. */
#pragma once

#include "quantity/survey.h"

/* Each sets the value, adds to the shares what the dual problem does not tell, and adds the derivative to
 * `load`. */
strata_status measure_at_point(const survey *sv, const measure *m, reading *out, residual *load,
                               strata_error *error);

/* The shares include how far F in other leaves, with its error there, can exceed the maximum. */
strata_status measure_maximum(const survey *sv, const measure *m, reading *out, residual *load,
                              strata_error *error);
