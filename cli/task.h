/* The problem that a command line poses, with its domain and a run. */
#pragma once

#include "arguments.h"
#include "vtkc/types.h"

typedef struct {
  strata_problem *problem;
  strata_domain *domain;
  vtkDataObject *parts;
  strata_run *run;
} task;

/* Sets the options, reads the mesh, and makes sure that the results can be written. Leaves the run to the
 * caller. */
strata_status task_begin(task *t, const arguments *given, strata_error *error);
void task_free(task *t);

/* If it fails, prints the domain's warnings, which may hold the cause. */
strata_status task_create_run(task *t, strata_error *error);
void print_domain_warnings(const strata_domain *domain);

/* Prints the run's warnings from number `next` on, and returns how many there have been. */
int print_warnings(const strata_run *run, int next);
