/* What a solution shows to be wrong with the problem, or with itself. */
#pragma once

#include "driver/assess.h"
#include "result/run.h"

/* Of the sources of a component that has only flux conditions, and the loads of a free body: what may be left
 * over by quadrature, and by a polygon for a curve. */
#define SILENT_IMBALANCE 1e-5
#define MOST_IMBALANCE 1e-2

/* Of all that flows: what may go through a point for the same reasons. */
#define SILENT_LEAK 1e-4

/* Refuses a piece of the domain whose sources cannot leave it. Data that vary are judged only if it is the
 * `final` mesh, which has seen most of them. */
strata_status check_balance(strata_run *run, const solution *s, bool final, strata_error *error);

/* That and the rest, once the last phase is kept. */
strata_status warn_of_last_phase(strata_run *run, solution *s, const assessment *as, strata_error *error);

/* Those that a system shares. */
strata_status warn_of_leak(strata_run *run, const point_condition *p, double flux);
strata_status warn_of_point_sources(strata_run *run);
strata_status warn_of_quantities(strata_run *run, const reading *quantities);
