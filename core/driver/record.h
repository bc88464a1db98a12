/* Keeping a phase: its values, and its row of the history. */
#pragma once

#include "driver/engine.h"
#include "quantity/reading.h"

/* `predicted` is the marker's, and `began` the time at which the phase did. */
strata_status keep_phase(engine *e, double predicted, double began, strata_error *error);

/* For an engine's `record`. */
strata_status keep_copy(int threads, double **copy, const double *values, ptrdiff_t count);
void keep_readings(const weak_form *form, const reading *quantities, phase *record);
