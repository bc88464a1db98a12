/* `strata compare`. */
#pragma once

#include "arguments.h"

/* Fails on bad usage. */
strata_status check_comparison(const arguments *given, strata_error *error);

/* Takes the lists out of `given`. Skips the strategies that are refused, and fails if all are. After a failed
 * or cancelled solve it still reports the strategies before. */
strata_status command_compare(arguments *given, strata_error *error);
