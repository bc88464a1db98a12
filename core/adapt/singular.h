/* Grading toward singular vertices of the start mesh.
 *
 * There the indicator falls so slowly that a phase needs many generations. Between solves it seems to fall
 * faster than it does, because local relaxation leaves the surroundings as they were. So the rate is taken
 * from the solved phases instead. */
#pragma once

#include "adapt/refiner.h"

/* Brings the refiner's records of the vertices up to date. Call it once after each solve, before dividing. */
strata_status watch_vertices(refiner *r);

/* Divides the triangles at each start vertex so many times, or until there are `limit` nodes. */
strata_status grade_toward(refiner *r, const int *divisions, int limit, strata_error *error);

/* Both: as often as should bring their priority down to `threshold`. */
strata_status grade_singular_vertices(refiner *r, double threshold, int limit, strata_error *error);
