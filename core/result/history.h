/* The history of a run: a row of figures for each phase. */
#pragma once

#include "base/memory.h"

/* The places in a row. There is a flux for each boundary condition. */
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
  FIRST_FLUX_COLUMN
} column;

typedef struct {
  char name[24];
  int place; /* in a row */
} heading;

typedef LIST(heading) heading_list;

/* Lists the columns in the order that users see. */
strata_status name_columns(heading_list *columns, int conditions);
