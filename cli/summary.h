/* What `strata solve` shows of a run: a table of its phases, and the results of the last. */
#pragma once

#include "strata.h"

/* The table follows the quantity that is named `goal`, if there is one. */
void print_summary(const strata_run *run, const char *goal);
