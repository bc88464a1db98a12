/* A run: one tree that all phases share, and each phase's values on it. */
#pragma once

#include "adapt/marking.h"
#include "run/options.h"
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
  FIRST_FLUX_COLUMN
} column;

typedef struct {
  int pairs, nodes, slots; /* the prefix of the tree that it had */
  double *u;
  float *squared_indicators; /* for each slot, in units of `unit` */
  double unit;
  double *row; /* of the history */
} phase;

typedef char column_name[24];

struct strata_run {
  double option[OPTION_COUNT]; /* as parse_option gives them */
  start_mesh start;
  equation eq;
  space space;
  warning_list warnings;
  LIST(column_name) columns;
  LIST(phase) phases;
  double seconds;
  const char *stop_reason; /* NULL until the run has been solved */
};

static inline void phase_free(phase *record) {
  free(record->u);
  free(record->squared_indicators);
  free(record->row);
}

/* Phase -1 is the last. */
strata_status find_phase(const strata_run *run, int number, const phase **record, strata_error *error);

/* A steady clock. */
double seconds_now(void);

static inline bool is_leaf_in(const tree *mesh, const phase *record, int t) {
  return mesh->child.at[t] < 0 || mesh->child.at[t] >= 4 * record->pairs;
}
