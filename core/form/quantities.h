/* The lines of `quantities`. Each is a formula of measures: integrals, maxima and values at points. */
#pragma once

#include "form/binder.h"

/* After the conditions, when the start mesh has its last triangles. */
strata_status bind_quantities(binder *b, const form_text *text);
