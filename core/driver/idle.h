/* Options that were set, but that the problem does not read. */
#pragma once

#include "problem/problem.h"
#include "result/run.h"

strata_status warn_of_idle_options(strata_run *run, const strata_problem *problem);
