/* The user's definitions, and the exact solution, which they can use and be used by. */
#pragma once

#include "form/binder.h"

/* Binds the names of the definitions, and `exact`. `*exact` stays NO_TERM if there is no exact solution. */
strata_status bind_definitions(binder *b, const form_text *text, term *exact);

/* Compiles the exact solution and its derivatives. */
strata_status compile_exact(binder *b, term exact, bool with_curvature);

/* Adds the user's names that the formulas bound so far use, directly or through definitions. */
strata_status list_used_names(const binder *b, warning_list *names);
