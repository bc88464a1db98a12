/* A mode is known only but for its sign, and those of a multiple eigenvalue but for a turn among them. Both
 * are chosen to follow the last mesh's. */
#pragma once

#include "modes/spectrum.h"

/* `errors` are the eigenvalues': those that agree within them are one, and get the largest. `others` has a
 * vector of that size for each mode, which turns with it. */
strata_status align_modes(spectrum *sp, double *errors, double *others, int size);
