#include "solve.h"

#include "bridge/output.h"
#include "grids.h"
#include "history.h"
#include "progress.h"
#include "summary.h"
#include "task.h"

static strata_status write_results(const task *t, grid_writer *grids, const arguments *given,
                                   strata_error *error) {
  TRY(write_grids(grids, error));
  if (given->csv) TRY(write_text(given->csv, print_csv, t->run, error));
  if (given->quiet) return STRATA_OK;
  if (!given->csv || strcmp(given->csv, "-") != 0) print_summary(t->run, t->problem);
  fflush(stdout);
  fprintf(stderr, "strata: stopped after %s %d (%s)\n", strata_run_has_frames(t->run) ? "frame" : "phase",
          strata_run_phase_count(t->run) - 1, strata_run_stop_reason(t->run));
  return STRATA_OK;
}

strata_status command_solve(const arguments *given, strata_error *error) {
  SCOPED_BY(task_free) task t = {0};
  SCOPED_BY(grid_writer_free) grid_writer grids = {&t, .path = given->output};
  TRY(task_begin(&t, given, error));
  TRY(task_create_run(&t, error));
  strata_domain_destroy(t.domain);
  t.domain = NULL;
  const int warned = print_warnings(t.run, 0);
  const strata_status end = solve_with_progress(t.run, given->quiet, &grids, error);
  print_warnings(t.run, warned);
  if (output_has_valid_phases(t.run, end) && strata_run_phase_count(t.run) > 0)
    TRY(write_results(&t, &grids, given, error));
  return end;
}
