/* Keeping a phase: its values, and its row of the history. */
#pragma once

#include "driver/assess.h"

/* `predicted` is the marker's, and `began` the time at which the phase did. */
strata_status keep_phase(strata_run *run, solution *s, const assessment *as, double predicted, double began,
                         strata_error *error);
