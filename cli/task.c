#include "task.h"

#include <sys/stat.h>
#include <unistd.h>

#include "bridge/staged.h"
#include "mesh.h"
#include "suffix.h"
#include "vtkc/read.h"

void task_free(task *t) {
  strata_problem_destroy(t->problem);
  strata_domain_destroy(t->domain);
  vtkc_release(t->parts);
  strata_run_destroy(t->run);
}

static strata_status load_problem(strata_problem *problem, const char *name, strata_error *error) {
  if (is_mesh_file(name)) return strata_problem_set(problem, "mesh", name, error);
  bool built_in = !strpbrk(name, "./") && access(name, F_OK);
  for (int i = 0; strata_gallery_name(i); i++) built_in = built_in || !strcmp(name, strata_gallery_name(i));
  if (built_in) return strata_problem_load_gallery(problem, name, error);
  const strata_status status = strata_problem_load(problem, name, error);
  if (status != STRATA_BAD_INPUT || has_suffix(name, ".ini") || access(name, R_OK)) return status;
  const strata_error cause = *error;
  return REFUSE(error, "%.900s (it was read as a problem file, since its extension is that of no known mesh)",
                cause.message);
}

static strata_status set_up_problem(strata_problem **problem, const arguments *given, strata_error *error) {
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

strata_status task_begin(task *t, const arguments *given, strata_error *error) {
  TRY(set_up_problem(&t->problem, given, error));
  TRY(check_writable(given->output, t, given, error));
  TRY(check_writable(given->csv, t, given, error));
  return read_mesh(t->problem, &t->domain, &t->parts, error);
}

static void print_warning(const char *text) { fprintf(stderr, "strata: warning: %s\n", text); }

void print_domain_warnings(const strata_domain *domain) {
  for (int i = 0; strata_domain_warning(domain, i); i++) print_warning(strata_domain_warning(domain, i));
}

strata_status task_create_run(task *t, strata_error *error) {
  const strata_status status = strata_run_create(&t->run, t->problem, t->domain, error);
  if (status != STRATA_OK) print_domain_warnings(t->domain);
  return status;
}

int print_warnings(const strata_run *run, int next) {
  for (; strata_run_warning(run, next); next++) print_warning(strata_run_warning(run, next));
  return next;
}
