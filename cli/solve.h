/* `strata solve`. */
#pragma once

#include "arguments.h"

/* A run that is cancelled or out of memory fails, but writes the phases that it finished. */
strata_status command_solve(const arguments *given, strata_error *error);
