/* A second mesh, discretization and solver for a run's form, driven by hand. */
#pragma once

#include "driver/solve.h"
#include "result/run.h"

typedef struct {
  hierarchy mesh;
  solution solution;
} stepper;

typedef enum { NESTED_MULTIGRID, NESTED_DIRECT, GENERAL_MULTIGRID, GENERAL_DIRECT } stepper_kind;

/* Sets up the system of the start mesh. The run must have been solved under newest-vertex bisection. */
void stepper_start(stepper *s, const strata_run *run, stepper_kind kind);
void stepper_free(stepper *s);

/* Makes the divisions of the run up to that phase, and sets up the system. Nodes get the run's numbers. */
void stepper_follow(stepper *s, const strata_run *run, int number);

/* Takes up the same system anew, after a change to u. */
void stepper_restart(stepper *s);
