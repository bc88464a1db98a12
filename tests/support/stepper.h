/* A second space and solver for a run's equation, driven by hand. */
#pragma once

#include "run/run.h"

typedef struct {
  space space;
  solver solver;
  refiner refiner;
  indicators found;
} stepper;

/* Solves on the start mesh. */
void stepper_start(stepper *s, const strata_run *run, bool direct);
void stepper_free(stepper *s);

/* Divides the first pairs of another tree on the same start mesh. Nodes get the same numbers. */
void stepper_follow(stepper *s, const tree *model, int pairs);

/* Sets up the system and takes one plain cycle. */
void stepper_cycle(stepper *s);
