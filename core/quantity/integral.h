/* The integral of a measure's formula. Tiles are divided where the rule on them and on their parts disagree,
 * and where the formula jumps. */
#pragma once

#include "quantity/survey.h"

/* Sets the value, adds to the shares what quadrature and linearization leave in doubt, and adds the
 * derivative to `load`. `last_error` is that of the measure on the mesh before, or 0. */
strata_status integrate_measure(const survey *sv, const measure *m, double last_error, reading *out,
                                residual *load, strata_error *error);
