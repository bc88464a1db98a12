/* Boundary conditions: the lines `u = formula` or `flux = formula`, each perhaps followed by `on selector`.
 * Messages and the manual call such a line a rule. */
#pragma once

#include "form/binder.h"

/* Parses and compiles the conditions, and finds that of each side of the start mesh. */
strata_status bind_conditions(binder *b, const char *text);
