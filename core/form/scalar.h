/* The scalar equation -div(K grad u) + c u = f. */
#pragma once

#include "form/binder.h"

/* Compiles the form's coefficients and source, and sets their traits. `exact` may be NO_TERM. */
strata_status bind_scalar_equation(binder *b, const form_text *text, term exact);
