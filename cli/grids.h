/* The phases of a run as VTK's files: the final one as a .vtu file, or all of them as a .pvd file and a
 * folder of the same name. */
#pragma once

#include "task.h"

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  const task *task;
  const char *path; /* or NULL, where nothing is written */
  char *folder;
  bool made_folder;
  int phases, listed; /* that have their files, and that the .pvd file names */
} grid_writer;

void grid_writer_free(grid_writer *w);

/* While a transient run goes on: writes its new frames, and releases all but the last. */
strata_status follow_frames(grid_writer *w, strata_error *error);

/* Once the run has ended. */
strata_status write_grids(grid_writer *w, strata_error *error);
