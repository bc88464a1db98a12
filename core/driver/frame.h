/* Keeping a frame of a transient run. */
#pragma once

#include "result/run.h"
#include "system/measures.h"
#include "transient/march.h"

/* Estimates the error of the present state, and returns it relative to its size. Where given values jump, the
 * triangles at that point do not count. */
strata_status estimate_frame(const march *ma, double *relative, strata_error *error);

/* After that. `began` is when the work on it did. */
strata_status keep_frame(strata_run *run, const march *ma, double time, double began,
                         system_readings *readings, strata_error *error);
