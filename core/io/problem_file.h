/* Problem files, as docs/options.md describes them. */
#pragma once

#include "problem/problem.h"

/* Sets the options that the text of a problem file names, all or none. `folder` goes before a relative mesh
 * path. */
strata_status problem_parse(strata_problem *problem, const char *text, const char *folder,
                            strata_error *error);
