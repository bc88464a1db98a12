/* What a solution shows to be wrong with the problem, or with itself. */
#pragma once

#include "driver/assess.h"
#include "result/run.h"

/* Refuses a piece of the domain whose sources cannot leave it. Data that vary are judged only if it is the
 * `final` mesh, which has seen most of them. */
strata_status check_balance(strata_run *run, const solution *s, bool final, strata_error *error);

/* That and the rest, once the last phase is kept. */
strata_status warn_of_last_phase(strata_run *run, solution *s, const assessment *as, strata_error *error);
