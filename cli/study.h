/* A sweep that is ready to run: its problem, its cases, and the columns that each case fills. */
#pragma once

#include "fingerprint.h"
#include "task.h"

typedef struct {
  task task;
  cases cases;
  char **results; /* the columns of the history that the table has */
  int result_count;
  fingerprint fingerprint;
} study;

/* Fails on a fault that all cases have, such as a mistake in a formula. */
strata_status study_begin(study *s, const arguments *given, strata_error *error);
void study_free(study *s);

/* Replaces the task's run by that of one case, not yet solved; by NULL if it fails. */
strata_status study_create_run(study *s, int index, strata_error *error);
