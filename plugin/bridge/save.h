/* From options to a problem file. */
#pragma once

#include "strata.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes the options that are not at their defaults. */
strata_status save_problem(const strata_problem *problem, const char *path, strata_error *error);

#ifdef __cplusplus
}
#endif
