/* The quantities of a system, with their errors.
 *
 * A measure is taken of the reference solution. Its dual problem is solved in both spaces too, and its error
 * is the greater of twice the change from the solution's value, and the sum over leaves and groups of
 *
 *     2 (1 + Pe) indicator(u) indicator(dual)
 *
 * with the parts of those that are left in the reference's space. */
#pragma once

#include "system/probe.h"

/* All zeros to begin with. */
typedef struct {
  reading *measures, *quantities; /* without shares */
  /* Of the goal, if there is one. */
  double_list dual;            /* in the reference's space */
  double_list dual_indicators; /* for each leaf */
  double_list shares;          /* of its error, for each leaf */
} system_readings;

/* Unless `all`, only the goal is up to date afterwards. */
strata_status read_quantities(system_readings *found, system_solution *s, bool all, strata_error *error);
void readings_free(system_readings *found);
