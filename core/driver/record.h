/* Keeping a phase: its values, and its row of the history. */
#pragma once

#include "driver/engine.h"
#include "quantity/reading.h"

/* `predicted` is the marker's, and `began` the time at which the phase did. */
strata_status keep_phase(engine *e, double predicted, double began, strata_error *error);

/* For an engine's `record`. */
strata_status keep_copy(int threads, double **copy, const double *values, ptrdiff_t count);
void keep_readings(const weak_form *form, const reading *quantities, phase *record);

/* Allocates the row and the indicators, for the extent that it has. */
strata_status begin_record(const strata_run *run, standing now, phase *record);

/* From the true errors in the row, which are NaN unless the run `measures_errors`. */
void set_effectivity(double *row);

static inline bool measures_errors(const strata_run *run) {
  return run->form.has_exact && run->option[OPTION_MEASURE_ERRORS] != 0;
}
