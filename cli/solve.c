#include "solve.h"

#include <sys/stat.h>
#include <unistd.h>

#include "bridge/output.h"
#include "bridge/staged.h"
#include "files.h"
#include "watch.h"

typedef struct {
  strata_problem *problem;
  strata_domain *domain;
  vtkDataObject *parts;
  strata_run *run;
} task;

static void task_free(task *t) {
  strata_problem_destroy(t->problem);
  strata_domain_destroy(t->domain);
  vtkc_release(t->parts);
  strata_run_destroy(t->run);
}

static strata_status load_problem(strata_problem *problem, const char *name, strata_error *error) {
  if (is_mesh_file(name)) return strata_problem_set(problem, "mesh", name, error);
  bool built_in = !strpbrk(name, "./") && access(name, F_OK);
  for (int i = 0; strata_gallery_name(i); i++) built_in = built_in || !strcmp(name, strata_gallery_name(i));
  return built_in ? strata_problem_load_gallery(problem, name, error)
                  : strata_problem_load(problem, name, error);
}

static strata_status pose(strata_problem **problem, const arguments *given, strata_error *error) {
  TRY(strata_problem_create(problem, error));
  if (given->problem) TRY(load_problem(*problem, given->problem, error));
  for (int i = 0; strata_option_at(i); i++)
    if (given->values[i])
      TRY(strata_problem_set(*problem, strata_option_at(i)->name, given->values[i], error));
  return STRATA_OK;
}

static bool same_file(const char *one, const char *other) {
  struct stat a, b;
  return other && !stat(one, &a) && !stat(other, &b) && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
         a.st_ino == b.st_ino;
}

/* Before the solve, which may be long. */
static strata_status check_writable(const char *path, const task *t, const arguments *given,
                                    strata_error *error) {
  if (!path || !strcmp(path, "-")) return STRATA_OK;
  if (same_file(path, strata_problem_get(t->problem, "mesh")) || same_file(path, given->problem))
    return REFUSE(error, "cannot write %s: it is an input of this run", path);
  SCOPED_BY(staged_free) staged_file trial = {0};
  return staged_begin(&trial, path, error);
}

static strata_status prepare(task *t, const arguments *given, strata_error *error) {
  TRY(pose(&t->problem, given, error));
  TRY(check_writable(given->output, t, given, error));
  TRY(check_writable(given->csv, t, given, error));
  TRY(read_mesh(t->problem, &t->domain, &t->parts, error));
  TRY(strata_run_create(&t->run, t->problem, t->domain, error));
  strata_domain_destroy(t->domain);
  t->domain = NULL;
  return STRATA_OK;
}

/* Returns how many there have been. */
static int print_warnings(const strata_run *run, int next) {
  for (; strata_run_warning(run, next); next++)
    fprintf(stderr, "strata: warning: %s\n", strata_run_warning(run, next));
  return next;
}

static strata_status deliver(const task *t, const arguments *given, strata_error *error) {
  if (given->output) TRY(write_grids(t->run, t->parts, given->output, error));
  if (given->csv) TRY(write_csv(t->run, given->csv, error));
  if (given->quiet) return STRATA_OK;
  if (!given->csv || strcmp(given->csv, "-") != 0) print_table(t->run);
  fflush(stdout);
  fprintf(stderr, "strata: stopped after phase %d (%s)\n", strata_run_phase_count(t->run) - 1,
          strata_run_stop_reason(t->run));
  return STRATA_OK;
}

strata_status solve_as_given(const arguments *given, strata_error *error) {
  SCOPED_BY(task_free) task t = {0};
  TRY(prepare(&t, given, error));
  const int warned = print_warnings(t.run, 0);
  const strata_status end = solve_watched(t.run, given->quiet, error);
  print_warnings(t.run, warned);
  if (output_is_sound(end) && strata_run_phase_count(t.run) > 0) TRY(deliver(&t, given, error));
  return end;
}
