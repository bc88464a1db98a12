/* The figures of the history, from the current solution. */
#pragma once

#include "solve/solver.h"

typedef struct {
  double integral;
  double noise; /* the energy norm of rounding u */
} totals;
totals measure_totals(const space *s);

/* Adds what flows in under each boundary rule. Uses up the solver's residual. */
strata_status measure_fluxes(solver *sv, double *fluxes, strata_error *error);
