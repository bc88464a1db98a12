/* One step of a marking or an hp strategy on a system's mesh. */
#pragma once

#include "system/measures.h"

/* `squared` has what steers, for each leaf, and `order` is as in indicator_field. */
strata_status refine_system(system_solution *s, marker *m, const double *squared, double order);

/* The same under hp. If `goal` is not NULL, its shares steer. */
strata_status refine_system_hp(system_solution *s, marker *m, const hp_strategy *strategy, int least_degree,
                               const system_readings *goal);
