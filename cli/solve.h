/* `strata solve`. */
#pragma once

#include "arguments.h"

/* A run that is cancelled or out of memory fails, but writes the phases that it finished. */
strata_status solve_as_given(const arguments *given, strata_error *error);
