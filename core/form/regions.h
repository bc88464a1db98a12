/* Which triangles of the start mesh a condition holds in. Each is judged whole, by its centroid. */
#pragma once

#include "form/binder.h"

/* Allocates `fits`, and sets for each start triangle whether the selector of what has that name is true. */
strata_status survey_region(binder *b, const char *name, term selector, bool **fits);

/* Gives the condition those of them that have none yet. Their edges on the boundary go with them. */
strata_status select_region(binder *b, start_mesh *start, int index, term selector);

/* After the last condition, regions take the edges around them too. */
strata_status mark_region_borders(binder *b);
