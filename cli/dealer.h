/* Rank 0's part in a sweep. Whichever rank is free gets the next case, so cases may differ in cost. */
#pragma once

#include "table.h"

/* Solves the cases that the table lacks. After Ctrl-C or a failure of its own it cancels those under way.
 * However it ends, the other ranks have been dismissed. */
strata_status deal_cases(study *s, table *t, bool quiet, strata_error *error);

/* In its place, where no case is to be solved. */
void dismiss_all(void);
