/* Straight edges that evidently sample a curve, and what that does to the answer.
 *
 * By Hadamard's formula, moving a border by d changes the energy by the integral along it of d times the jump
 * in the energy's density. That is about the change in a flux or an integral too. */
#pragma once

#include "driver/solve.h"
#include "result/run.h"
#include "system/estimate.h"

/* Warns if that is a larger share of the energy than the tolerance, and than the last phase's relative
 * estimate. */
strata_status warn_of_polygons(strata_run *run, solution *s, strata_error *error);
strata_status warn_of_system_polygons(strata_run *run, const system_estimate *e);
