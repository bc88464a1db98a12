/* Keeping a phase: its values, and its row of the history. */
#pragma once

#include "run/run.h"

typedef struct {
  solver *solver;
  const refiner *refiner;
  double integral, work;
  double began; /* by seconds_now */
} solved_phase;

strata_status keep_phase(strata_run *run, const solved_phase *solved, strata_error *error);

/* The factor on the error since the space had that many nodes, at the best rate of its degree. */
static inline double optimal_reduction(const space *s, int nodes) {
  return pow((double)nodes / node_count(s), degree_of(s) / 2.0);
}
