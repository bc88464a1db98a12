#include "result/history.h"

#include "base/report.h"
#include "form/system.h"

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
                                                       "error_bound",
                                                       "time",
                                                       "steps"};

static strata_status add_columns(heading_list *columns, int first, int end) {
  for (int place = first; place < end; place++) {
    heading added = {.place = place};
    format(added.name, sizeof added.name, "%s", COLUMNS[place]);
    TRY(PUSH(*columns, added));
  }
  return STRATA_OK;
}

/* In the order of the lines. Conditions are in that of their fields, and within each in that of the lines. */
static strata_status add_fluxes(heading_list *columns, const weak_form *form) {
  const ptrdiff_t first = columns->count;
  EACH_ITEM (c, form->conditions) {
    if (!c->line || form->analysis == MODES) continue;
    heading added = {.place = FIRST_FLUX_COLUMN + (int)(c - form->conditions.at)};
    format(added.name, sizeof added.name, "flux_%d%s%s", c->line, c->shared ? "_" : "",
           c->shared ? form->system->name[c->field] : "");
    TRY(PUSH(*columns, added));
    heading *at = &columns->at[columns->count - 1];
    for (; at > columns->at + first && form->conditions.at[at[-1].place - FIRST_FLUX_COLUMN].line > c->line;
         at--)
      *at = at[-1];
    *at = added;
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
  TRY(add_columns(columns, 0, COLUMN_PHASE + 1));
  if (form->analysis == TRANSIENT) TRY(add_columns(columns, COLUMN_TIME, FIRST_FLUX_COLUMN));
  TRY(add_columns(columns, COLUMN_PHASE + 1, COLUMN_INTEGRAL + 1));
  TRY(add_fluxes(columns, form));
  TRY(add_columns(columns, COLUMN_INTEGRAL + 1, COLUMN_TIME));
  for (ptrdiff_t i = 0; i < form->quantities.count; i++)
    TRY(add_quantity(columns, &form->quantities.at[i], quantity_column(form, i), error));
  return STRATA_OK;
}
