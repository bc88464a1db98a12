/* The option `equations`: a line such as -div(k*grad(T)) = f for each field.
 *
 * What stands in div(...), with at most a number before it, is F, and the rest is g. Either sign of a line
 * will do: it is turned so that the field's own diffusion is positive, and n.F is then what flows in. */
#pragma once

#include "form/binder.h"

/* Sets the binder's weak form, after the initial value is compiled. `exact` may be NO_TERM. */
strata_status bind_equations(binder *b, const form_text *text, term exact);
