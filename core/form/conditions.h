/* Boundary conditions: lines such as `u = formula on selector`. Messages and the manual call such a line a
 * rule. */
#pragma once

#include "form/binder.h"

/* Parses and compiles the conditions, gives them their places in the start mesh, and fits that to them. */
strata_status bind_conditions(binder *b, start_mesh *start, const char *text);
