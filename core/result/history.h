/* The history of a run: a row of figures for each phase. */
#pragma once

#include "form/form.h"

/* The places in a row. There is a flux for each boundary condition, and after those the quantities. */
typedef enum {
  COLUMN_PHASE,
  COLUMN_UNKNOWNS,
  COLUMN_TRIANGLES,
  COLUMN_ERROR_ESTIMATE,
  COLUMN_ENERGY_NORM,
  COLUMN_ENERGY_ERROR,
  COLUMN_MAX_ERROR,
  COLUMN_EFFECTIVITY,
  COLUMN_CYCLES,
  COLUMN_SECONDS,
  COLUMN_INTEGRAL,
  COLUMN_INDICATOR_ESTIMATE,
  COLUMN_REFINED_FRACTION,
  COLUMN_PREDICTED_REDUCTION,
  COLUMN_ACHIEVED_REDUCTION,
  COLUMN_WORK,
  COLUMN_RELATIVE_ESTIMATE,
  COLUMN_ERROR_BOUND,
  COLUMN_TIME, /* this and the next only in a transient run */
  COLUMN_STEPS,
  FIRST_FLUX_COLUMN
} column;

/* That of its value; its error follows. */
static inline int quantity_column(const weak_form *form, ptrdiff_t index) {
  return (int)(FIRST_FLUX_COLUMN + form->conditions.count + 2 * index);
}

typedef struct {
  char name[MAX_QUANTITY_NAME + sizeof "_error"];
  int place; /* in a row */
} heading;

typedef LIST(heading) heading_list;

/* Lists the columns in the order that users see. */
strata_status name_columns(heading_list *columns, const weak_form *form, strata_error *error);
