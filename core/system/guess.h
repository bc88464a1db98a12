/* What a solve starts from. It need not obey the constraints. */
#pragma once

#include "system/discrete.h"

/* Interpolates the system's initial value, or its initial rate, at the nodes of the leaves. */
strata_status interpolate_initial(const modal_space *space, const program *formula, double *x,
                                  strata_error *error);

/* Sets the problem's x, for formulas that have no value or no slope at 0. The guesses in turn are the mean of
 * each field's given values, or else 1; the same with a gradient everywhere; a much larger one; and a
 * negative one. */
enum { GUESSES = 4 };
void guess_level(discrete_problem *d, int guess);
