/* Grading toward singular vertices of the start mesh.
 *
 * There the indicator falls so slowly that a phase needs many generations. Between solves it seems to fall
 * faster than it does, because local relaxation leaves the surroundings as they were. So the rate is taken
 * from the solved phases instead. */
#pragma once

#include "adapt/refiner.h"

/* Divides the triangles at each singular vertex until their priority should be down to `threshold`, or until
 * there are `limit` nodes. Call it once in each phase, before any other division. */
strata_status grade_singular_vertices(refiner *r, double threshold, int limit, strata_error *error);
