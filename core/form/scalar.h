/* The scalar equation -div(K grad u) + b.grad u + c u = f. */
#pragma once

#include "form/binder.h"

/* Compiles the form's coefficients and source, and sets their traits and the binder's weak form. `exact` may
 * be NO_TERM. */
strata_status bind_scalar_equation(binder *b, const form_text *text, term exact);

/* Once the start mesh is final: gives the form a system if samples of c show waves. */
strata_status look_for_waves(binder *b);
