/* Measures that have no finite value, because the solution's gradient, or the solution itself, grows without
 * end toward a point. */
#pragma once

#include "quantity/survey.h"

/* A leaf at such a point. Near it u changes like r^exponent, or at a source like log r. */
typedef struct {
  location where;
  double exponent;
  double source; /* its strength, or 0 */
} hot_spot;
typedef LIST(hot_spot) hot_spot_list;

/* Vertices at which u itself stays finite are listed only if some measure reads the gradient. */
strata_status find_hot_spots(const survey *sv, hot_spot_list *spots, strata_error *error);

/* Sets the reading's defect, if the measure grows without end at one of them. */
strata_status check_growth(const survey *sv, const measure *m, const hot_spot_list *spots, reading *out,
                           strata_error *error);
