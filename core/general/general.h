/* The general discretization: an assembled matrix on the flat view of the leaves. It takes any division, any
 * indicator, and interpolation.
 *
 * On a tree it is preconditioned by the V-cycle of nested/, and else solved directly. */
#pragma once

#include "general/indicator.h"

/* `setting` has all but the methods. `lp` is as in solved_problem. */
strata_status general_create(discretization **d, discretization setting, const indicator_kind *indicator,
                             double lp);
