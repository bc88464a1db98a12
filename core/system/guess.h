/* First guesses: the initial value, and the solution on an earlier mesh. Each is interpolated at the nodes of
 * the leaves, and need not obey the constraints. */
#pragma once

#include "system/discrete.h"

/* Each sets the problem's x. */
strata_status guess_initial_value(discrete_problem *d, strata_error *error);

/* For formulas that have no value or no slope at 0. The guesses in turn are the mean of each field's given
 * values, or else 1; the same with a gradient everywhere; a much larger one; and a negative one. */
enum { GUESSES = 4 };
void guess_level(discrete_problem *d, int guess);

/* From fields on the leaves of an earlier state of the hierarchy. */
strata_status guess_from_earlier(discrete_problem *d, extent earlier, const hp_function *fields);
