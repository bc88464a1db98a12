/* The two ways in which a run goes on. Each sets the stop reason, unless it fails. */
#pragma once

#include "result/run.h"

strata_status run_phases(strata_run *run, strata_monitor monitor, void *context, strata_error *error);
strata_status run_frames(strata_run *run, strata_monitor monitor, void *context, strata_error *error);
