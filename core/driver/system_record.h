/* What the engines of systems, of modes and of frames all keep of a solution. */
#pragma once

#include "driver/engine.h"
#include "system/solution.h"

/* By its estimate alone. */
standing standing_of_system(const system_solution *s);

/* The fields, the indicators and the columns that need no more. `squared` has what steered each leaf, or is
 * NULL for the estimate's own. */
strata_status keep_system(const system_solution *s, const double *squared, double work, phase *record);

/* The column of each rule. `residual` gets that of the problem's solution. */
strata_status keep_fluxes(const discrete_problem *d, double_list *residual, phase *record,
                          strata_error *error);
