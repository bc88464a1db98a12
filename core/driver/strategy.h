/* Which divisions, indicators and marking strategies go together, and on which discretization. */
#pragma once

#include "fem/discretization.h"
#include "result/run.h"

/* Refuses options that make no sense together. */
strata_status check_strategy(strata_run *run, strata_error *error);

/* Whether an option asks for what only the definite engine has. It writes that one, with its value. */
bool needs_definite(const strata_run *run, char *option, size_t size);

/* What makes the form a system, as a clause. */
const char *kind_of_system(const weak_form *form);

/* Gives the run its basis and its hierarchy, and makes the discretization for them: the nested one where that
 * can take the problem, unless the option `discretization` says otherwise. */
strata_status discretize(strata_run *run, discretization **d);

/* Refuses what does not go with a transient run or with modes. It needs the options alone. */
strata_status check_analysis(const strata_run *run, const strata_problem *problem, strata_error *error);
