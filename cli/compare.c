#include "compare.h"

#include <math.h>

#include "history.h"
#include "progress.h"
#include "ranking.h"
#include "task.h"

typedef struct {
  const arguments *given;
  task task;
  strategies strategies;
  const char *column; /* that is fitted */
  ranking_row *ranking;
  int count;
  FILE *curves; /* writes to `text`; NULL without --csv */
  char *text;
  size_t size, complete; /* of the text, and of the part that holds whole curves */
  strata_error refusal;  /* of the last strategy that was skipped */
} comparison;

static void comparison_free(comparison *c) {
  task_free(&c->task);
  strategies_free(&c->strategies);
  free(c->ranking);
  if (c->curves) fclose(c->curves);
  free(c->text);
}

strata_status check_comparison(const arguments *given, strata_error *error) {
  const char *column = given->rank_by;
  if (given->output) return REFUSE(error, "compare writes no meshes: --output is a flag of solve");
  if (!column || !strcmp(column, "energy_error") || !strcmp(column, "max_error") ||
      !strcmp(column, "error_estimate"))
    return STRATA_OK;
  return REFUSE(error, "--rank-by must be energy_error, max_error or error_estimate, not %s", column);
}

/* In place of open_memstream, which drops text when memory runs out and reports no error. */
static ssize_t append_text(void *context, const char *more, size_t size) {
  comparison *c = context;
  char *text = realloc(c->text, c->size + size);
  if (!text) return 0;
  memcpy(text + c->size, more, size);
  c->text = text;
  c->size += size;
  return (ssize_t)size;
}

static strata_status open_curves(comparison *c, strata_error *error) {
  c->curves = fopencookie(c, "w", (cookie_io_functions_t){.write = append_text});
  return enough_memory(c->curves != NULL, error);
}

/* The first comes with the heading, which is row -1. */
static strata_status add_curve(comparison *c, const char *name, strata_error *error) {
  for (int row = c->count ? 0 : -1; row < strata_run_phase_count(c->task.run); row++) {
    fprintf(c->curves, "%s,", row < 0 ? "strategy" : name);
    print_csv_row(c->curves, c->task.run, row);
  }
  TRY(enough_memory(!fflush(c->curves) && !ferror(c->curves), error));
  c->complete = c->size;
  return STRATA_OK;
}

static strata_status keep_result(comparison *c, const char *name, strata_error *error) {
  const strata_run *run = c->task.run;
  if (!c->column)
    c->column = isnan(strata_run_history(run, 0, "energy_error")) ? "error_estimate" : "energy_error";
  if (isnan(strata_run_history(run, 0, c->column)))
    return REFUSE(error, "ranking by %s needs an exact_solution, and measure_errors on", c->column);
  ranking_row *more = realloc(c->ranking, (size_t)(c->count + 1) * sizeof *more);
  TRY(enough_memory(more != NULL, error));
  c->ranking = more;
  more[c->count] = fit_convergence(c->task.problem, run, c->column);
  snprintf(more[c->count].name, NAME_SIZE, "%s", name);
  if (c->curves) TRY(add_curve(c, name, error));
  c->count++;
  return STRATA_OK;
}

/* A fault of the problem itself would be the same every time. */
static void skip(comparison *c, const char *name, const strata_error *refusal) {
  if (!c->given->quiet && strcmp(refusal->message, c->refusal.message) != 0)
    fprintf(stderr, "strata: skipped %s: %s\n", name, refusal->message);
  c->refusal = *refusal;
}

static strata_status try_strategy(comparison *c, strata_error *error) {
  task *t = &c->task;
  char name[NAME_SIZE];
  strata_error cause;
  TRY(strategies_apply(&c->strategies, t->problem, name, error));
  if (!*name) return STRATA_OK;
  strata_run_destroy(t->run);
  strata_status status = strata_run_create(&t->run, t->problem, t->domain, &cause);
  if (status == STRATA_BAD_INPUT) {
    skip(c, name, &cause);
    return STRATA_OK;
  }
  if (status == STRATA_OK && strata_run_has_frames(t->run))
    return REFUSE(error,
                  "compare ranks by how the error falls from phase to phase, which analysis = transient has "
                  "not; use sweep");
  if (status == STRATA_OK) status = solve_with_progress(t->run, c->given->quiet, NULL, &cause);
  if (status != STRATA_OK) {
    bridge_explain(error, "%s: %s", name, cause.message);
    return status;
  }
  if (!c->count) print_warnings(t->run, 0);
  return keep_result(c, name, error);
}

static void print_curves(FILE *out, const void *context) {
  const comparison *c = context;
  fwrite(c->text, 1, c->complete, out);
}

static strata_status write_results(const comparison *c, strata_error *error) {
  const char *csv = c->given->csv;
  if (csv) TRY(write_text(csv, print_curves, c, error));
  if (!c->given->quiet && (!csv || strcmp(csv, "-") != 0)) print_ranking(c->ranking, c->count, c->column);
  return STRATA_OK;
}

strata_status command_compare(arguments *given, strata_error *error) {
  SCOPED_BY(comparison_free) comparison c = {given, .column = given->rank_by};
  TRY(strategies_take(&c.strategies, given, error));
  TRY(task_begin(&c.task, given, error));
  TRY(strategies_check(&c.strategies, c.task.problem, error));
  if (given->csv) TRY(open_curves(&c, error));
  strata_status end;
  do end = try_strategy(&c, error);
  while (end == STRATA_OK && strategies_next(&c.strategies));
  if (c.count) TRY(write_results(&c, error));
  return c.count || end != STRATA_OK ? end : REFUSE(error, "no strategy could run: %s", c.refusal.message);
}
