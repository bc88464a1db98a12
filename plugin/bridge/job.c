#include "bridge/job.h"

#include <math.h>

#include "bridge/input.h"
#include "bridge/output.h"
#include "bridge/pieces.h"
#include "vtkc/read.h"

/* Of the interval between two phases: a time that is so near to one may have been rounded. */
static const double NEARLY = 1e-4;

#define STEP(job, call) ((job)->status = (job)->status == STRATA_OK ? (call) : (job)->status)

void job_clear(solve_job *job) {
  strata_problem_destroy(job->problem);
  vtkc_release(job->parts);
  strata_domain_destroy(job->domain);
  strata_run_destroy(job->run);
  *job = (solve_job){0};
}

void job_begin(solve_job *job) {
  job_clear(job);
  STEP(job, strata_problem_create(&job->problem, &job->error));
}

void job_set(solve_job *job, const char *option, const char *value) {
  const strata_option *known;
  for (int i = 0; value && (known = strata_option_at(i)); i++)
    if (!strcmp(known->name, option) && !strcmp(known->default_value, value)) return;
  STEP(job, strata_problem_set(job->problem, option, value, &job->error));
}

void job_load_file(solve_job *job, const char *path) {
  STEP(job, strata_problem_load(job->problem, path, &job->error));
}

void job_load_gallery(solve_job *job, const char *name) {
  STEP(job, strata_problem_load_gallery(job->problem, name, &job->error));
  STEP(job, strata_problem_read_domain(job->problem, &job->domain, &job->error));
}

void job_take_input(solve_job *job, vtkDataObject *input) {
  job->parts = vtkc_parts(input);
  const bool gathered = vtkc_gather(job->parts);
  STEP(job, enough_memory(gathered, &job->error));
  if (vtkc_rank() == 0) STEP(job, input_to_domain(job->parts, &job->domain, &job->error));
}

void job_warn(solve_job *job, const char *text) {
  if (job->domain) STEP(job, strata_domain_add_warning(job->domain, text, &job->error));
}

bool job_has_one_phase(const solve_job *job) {
  return vtkc_broadcast(job->status == STRATA_OK && job->domain &&
                        strata_run_will_have_one_phase(job->problem, job->domain));
}

void job_solve(solve_job *job, strata_monitor monitor, void *context) {
  if (job->solved) return;
  job->solved = true;
  if (vtkc_rank() == 0) {
    STEP(job, strata_problem_check_memory(job->problem, &job->error));
    STEP(job, strata_run_create(&job->run, job->problem, job->domain, &job->error));
    if (job->run) {
      strata_domain_destroy(job->domain);
      job->domain = NULL;
    }
    STEP(job, strata_run_solve(job->run, monitor, context, &job->error));
    if (job->run && output_has_valid_phases(job->run, job->status))
      job->phases = strata_run_phase_count(job->run);
  }
  job->phases = vtkc_broadcast(job->phases);
}

const char *job_warning(const solve_job *job, int index) {
  if (job->run) return strata_run_warning(job->run, index);
  return job->domain ? strata_domain_warning(job->domain, index) : NULL;
}

double job_time_of(const solve_job *job, int phase) { return strata_problem_time(job->problem, phase); }

int job_phase_at(const solve_job *job, const double *time) {
  const double phase = time && job->phases ? *time / job_time_of(job, 1) + NEARLY : INFINITY;
  if (!(phase < job->phases - 1)) return job->phases - 1;
  return phase > 0 ? (int)phase : 0;
}

strata_status job_fill_grid(const solve_job *job, int phase, vtkDataObject *grid, strata_error *error) {
  if (!job->phases) return STRATA_OK;
  const strata_status status = job->run ? output_phase(job->run, phase, job->parts, grid, error) : STRATA_OK;
  TRY(pieces_distribute(grid, error));
  return status;
}

strata_status job_fill_table(const solve_job *job, vtkDataObject *table, strata_error *error) {
  return job->phases && job->run ? output_history(job->run, table, error) : STRATA_OK;
}
