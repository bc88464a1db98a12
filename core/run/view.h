/* The mesh of one phase: a prefix of the run's tree, or a stage that is built for the occasion. */
#pragma once

#include "run/run.h"

/* It may point into itself, so it must not be copied. */
typedef struct {
  const phase *phase;
  const tree *mesh;
  const weak_form *form;
  stage stage;
  tree stage_tree;
} phase_view;

/* `view` must be all zeros. Phase -1 is the last. */
strata_status view_phase(phase_view *view, const strata_run *run, int number, strata_error *error);
void view_free(phase_view *view);
