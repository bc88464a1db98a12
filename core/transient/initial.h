/* The state at t = 0 on the present mesh. */
#pragma once

#include "transient/motion.h"

/* Interpolates the initial value and rate, with their integrals. What those leave open, the equation gives:
 * the highest rate of each field, and all of a field that has none. Then it updates the gauge. `interval` is
 * that between frames. Unless `whole`, it sets only what the gauge needs. */
strata_status set_initial_state(motion *m, double interval, bool whole, strata_error *error);
