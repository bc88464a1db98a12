/* Integrals of the flux by Green's formula, which is twice as accurate in order as the gradient itself.
 *
 * Let w be the derivative of the formula by the flux, and W any function that is w on the measured edges. It
 * may jump across open sides: the measured ones, and those on which the flux is not known. Then
 *
 *     a(u, W) - l(W) - integral over the open sides of W n.K grad u
 *
 * is zero for the true solution. Added to the integral, it cancels the flux of the discrete one. */
#pragma once

#include "quantity/survey.h"

/* Sets W, which must be all zeros, and adds that term to the value. Adds its derivative to `load`, all but
 * a(., W). */
strata_status correct_flux(const survey *sv, const measure *m, broken_function *w, reading *out,
                           residual *load, strata_error *error);
