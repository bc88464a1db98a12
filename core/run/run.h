/* A run: one tree or forest that all phases share, and each phase's values on it. */
#pragma once

#include "adapt/marking.h"
#include "problem/options.h"
#include "solve/solver.h"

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
  FIRST_FLUX_COLUMN
} column;

typedef struct {
  int pairs, nodes, slots; /* the prefix of the tree that it had */
  extent extent;           /* and of the forest; the tree is then that of its stage */
  double *u;
  float *squared_indicators; /* for each slot, in units of `unit` */
  double unit;
  double *row; /* of the history */
} phase;

typedef struct {
  char name[24];
  int place; /* in a row */
} heading;

struct strata_run {
  double option[OPTION_COUNT]; /* as parse_option gives them */
  start_mesh start, background;
  weak_form form;
  space space;
  forest forest; /* has no kind under newest-vertex bisection */
  warning_list warnings;
  LIST(heading) columns;
  LIST(phase) phases;
  double seconds;
  const char *stop_reason; /* NULL until the run has been solved */
};

static inline void phase_free(phase *record) {
  free(record->u);
  free(record->squared_indicators);
  free(record->row);
}

/* strategy.c: refuses options that make no sense together. */
strata_status check_strategy(const strata_run *run, strata_error *error);

/* history.c */
strata_status name_columns(strata_run *run);

/* Phase -1 is the last. */
strata_status find_phase(const strata_run *run, int number, const phase **record, strata_error *error);

/* A steady clock. */
double seconds_now(void);
