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

static strata_status add_quantity(heading_list *columns, const quantity *q, int place, strata_error *error) {
  for (int i = 0; i < 2; i++) {
    heading added = {.place = place + i};
    format(added.name, sizeof added.name, "%s%s", q->name, i ? "_error" : "");
    if (!strcmp(added.name, "stop_reason"))
      return REFUSE(error, "quantity 'stop_reason' needs another name: the output has that field already");
    EACH_ITEM (other, *columns)
      if (!strcmp(other->name, added.name))
        return REFUSE(error, "quantity '%s' needs another name: the history has a column %s already", q->name,
                      added.name);
    TRY(PUSH(*columns, added));
  }
  return STRATA_OK;
}

/* The fluxes follow the integral: programs that read columns by position rely on it. */
strata_status name_columns(heading_list *columns, const weak_form *form, strata_error *error) {
  TRY(add_columns(columns, 0, COLUMN_INTEGRAL + 1));
  TRY(add_columns(columns, FIRST_FLUX_COLUMN, FIRST_FLUX_COLUMN + form->rules));
  TRY(add_columns(columns, COLUMN_INTEGRAL + 1, FIRST_FLUX_COLUMN));
  for (ptrdiff_t i = 0; i < form->quantities.count; i++)
    TRY(add_quantity(columns, &form->quantities.at[i], quantity_column(form, i), error));
  return STRATA_OK;
}
