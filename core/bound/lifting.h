/* The error in the given values. u_h has only an approximation Ig of the g of a Dirichlet, floating or
 * periodic condition. The part of the error that this causes is orthogonal to the rest, and has no more
 * energy than any function that is g - Ig there. */
#pragma once

#include "bound/space.h"

/* Writes the energy norm of such a function on each leaf. */
strata_status lift_data(const broken_space *space, const double *u, double *norms, strata_error *error);
