#include "result/history.h"

#include "base/report.h"

static const char *const COLUMNS[FIRST_FLUX_COLUMN] = {"phase",
                                                       "unknowns",
                                                       "triangles",
                                                       "error_estimate",
                                                       "energy_norm",
                                                       "energy_error",
                                                       "max_error",
                                                       "effectivity",
                                                       "cycles",
                                                       "seconds",
                                                       "integral",
                                                       "indicator_estimate",
                                                       "refined_fraction",
                                                       "predicted_reduction",
                                                       "achieved_reduction",
                                                       "work",
                                                       "relative_estimate",
                                                       "error_bound"};

static strata_status add_columns(heading_list *columns, int first, int end) {
  for (int place = first; place < end; place++) {
    heading added = {.place = place};
    if (place < FIRST_FLUX_COLUMN)
      format(added.name, sizeof added.name, "%s", COLUMNS[place]);
    else
      format(added.name, sizeof added.name, "flux_%d", place - FIRST_FLUX_COLUMN + 1);
    TRY(PUSH(*columns, added));
  }
  return STRATA_OK;
}

/* The fluxes follow the integral: programs that read columns by position rely on it. */
strata_status name_columns(heading_list *columns, int conditions) {
  TRY(add_columns(columns, 0, COLUMN_INTEGRAL + 1));
  TRY(add_columns(columns, FIRST_FLUX_COLUMN, FIRST_FLUX_COLUMN + conditions));
  return add_columns(columns, COLUMN_INTEGRAL + 1, FIRST_FLUX_COLUMN);
}
