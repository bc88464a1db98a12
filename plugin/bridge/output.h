/* From the core's results to VTK's data sets. A function that fails leaves its data set empty. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Whether the phases of a run that ended so are worth showing: it found nothing wrong with its input, or only
 * at a later time. */
static inline bool output_has_valid_phases(const strata_run *run, strata_status end) {
  return end != STRATA_BAD_INPUT || strata_run_has_frames(run);
}

/* `parts` is the input that the run's domain was made from, or NULL. The grid uses the snapshot's memory. */
strata_status output_phase(const strata_run *run, int phase, vtkDataObject *parts, vtkDataObject *grid,
                           strata_error *error);

strata_status output_history(const strata_run *run, vtkDataObject *table, strata_error *error);

/* The cells and arrays of a file that the core can read. `warn` gets each of its warnings. */
strata_status output_mesh_file(const char *path, vtkDataObject *grid,
                               void (*warn)(void *context, const char *text), void *context,
                               strata_error *error);

#ifdef __cplusplus
}
#endif
