/* A solve as seen from a terminal: a line of progress, and Ctrl-C. */
#pragma once

#include <stdbool.h>

#include "strata.h"

/* The first Ctrl-C or SIGTERM from now on is only noted, and a second ends the program at once. */
void catch_interrupts(void);
bool was_interrupted(void);

/* Catches them, and cancels the run at the first. */
strata_status solve_with_progress(strata_run *run, bool quiet, strata_error *error);

/* If such a signal came, ends the program by it, so that a calling shell script stops too. */
void reraise_interrupt(void);
