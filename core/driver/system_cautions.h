/* What the solution of a system shows to be wrong with the problem, or with itself. */
#pragma once

#include "quantity/reading.h"
#include "result/run.h"
#include "system/solution.h"

/* Refuses a free body whose loads do not balance. Loads that vary are judged only on the `final` mesh. */
strata_status check_bodies(strata_run *run, const system_solution *s, bool final, strata_error *error);

/* Warns if the solution goes beyond a table; or, unless it is `solved`, if the last iterate does. */
strata_status warn_of_tables(strata_run *run, const system_solution *s, bool solved);

/* Those and the rest, once the last phase is kept. `residual` is that of the solution. */
strata_status warn_of_system(strata_run *run, const system_solution *s, const double *residual,
                             const reading *quantities, strata_error *error);

/* That the error is unknown, or has no bound. */
strata_status warn_of_estimate(strata_run *run, const system_solution *s);

/* That a denominator has both signs. */
strata_status warn_of_poles(strata_run *run, const system_solution *s);

/* In time and for modes, where no point is needed to hold a body. */
strata_status warn_of_held_points(strata_run *run);
