/* One solve behind a ParaView source or filter, from its options to its outputs. In a parallel ParaView every
 * rank makes the same calls, and rank 0 does the solving. After a step has failed the later ones do nothing,
 * so callers need no checks in between: they ask for the failure at the end. */
#pragma once

#include "strata.h"
#include "vtkc/ranks.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All zeros is a job that has been cleared. */
typedef struct solve_job {
  strata_problem *problem;
  vtkDataObject *parts;
  strata_domain *domain;
  strata_run *run;
  bool solved;
  int phases; /* that can be shown */
  strata_status status;
  strata_error error;
} solve_job;

/* Starts afresh, with the default problem. */
void job_begin(solve_job *job);
void job_clear(solve_job *job);

/* The default value changes nothing, so a problem of the gallery keeps what its file says. */
void job_set(solve_job *job, const char *option, const char *value);
void job_load_file(solve_job *job, const char *path);

/* Each of these gives the job its domain. */
void job_load_gallery(solve_job *job, const char *name);
void job_take_input(solve_job *job, vtkDataObject *input);

void job_warn(solve_job *job, const char *text); /* of that domain */

/* Whether the domain is so large that the run is sure to end with its first phase. */
bool job_has_one_phase(const solve_job *job);

/* Does nothing the second time. */
void job_solve(solve_job *job, strata_monitor monitor, void *context);

/* The run's, or those of the domain if the run was refused. NULL past the last. */
const char *job_warning(const solve_job *job, int index);

/* Its number, or the time of a frame. */
double job_time_of(const solve_job *job, int phase);

/* The last phase at or before a time; the final phase if `time` is NULL. */
int job_phase_at(const solve_job *job, const double *time);

/* These leave the job as it is. Without phases to show they succeed, and fill nothing. */
strata_status job_fill_grid(const solve_job *job, int phase, vtkDataObject *grid, strata_error *error);
strata_status job_fill_table(const solve_job *job, vtkDataObject *table, strata_error *error);

#ifdef __cplusplus
}
#endif
