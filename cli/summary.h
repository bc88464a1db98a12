/* What `strata solve` shows of a run: a table of its phases, and the results of the last. */
#pragma once

#include <stdbool.h>

#include "strata.h"

/* Whether a column is the integral of u, or a flux. */
bool is_total(const char *column);

/* The table follows the goal; or for frames and modes, the first quantity. */
void print_summary(const strata_run *run, const strata_problem *problem);
