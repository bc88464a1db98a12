/* The value of a measure's formula at a point. */
#pragma once

#include "quantity/site.h"

/* Each sets the value, adds to the shares what the dual problem does not tell, and adds the derivative to
 * `load`. The second is for the measure's own point, which may lie between leaves. */
strata_status take_value(site *s, facet on, vec2 point, reading *out, residual *load, strata_error *error);
strata_status measure_at_point(const survey *sv, const measure *m, reading *out, residual *load,
                               strata_error *error);

/* Sets F there, and its error from that of the solution on this leaf alone. */
strata_status local_error(site *s, facet on, vec2 point, double *value, double *found, strata_error *error);
