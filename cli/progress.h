/* A solve as seen from a terminal: a line of progress, and Ctrl-C. */
#pragma once

#include <stdbool.h>

#include "grids.h"

/* The first Ctrl-C or SIGTERM from now on is only noted, and a second ends the program at once. */
void catch_interrupts(void);
bool was_interrupted(void);

/* Catches them, and cancels the run at the first. `frames` follows a transient run, and may be NULL. */
strata_status solve_with_progress(strata_run *run, bool quiet, grid_writer *frames, strata_error *error);

/* If such a signal came, ends the program by it, so that a calling shell script stops too. */
void reraise_interrupt(void);
