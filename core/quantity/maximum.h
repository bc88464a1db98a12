/* The maximum of a measure's formula. */
#pragma once

#include "quantity/survey.h"

/* As take_value at its place. The shares include how far F in other leaves, with its error there, can exceed
 * it. */
strata_status measure_maximum(const survey *sv, const measure *m, reading *out, residual *load,
                              strata_error *error);
