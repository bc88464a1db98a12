#include "support/equations.h"

#include <string.h>

enum { MOST_OPTIONS = 32 };

void release_run(strata_run **run) { strata_run_destroy(*run); }
void release_snapshot(strata_snapshot **snapshot) { strata_snapshot_destroy(*snapshot); }

static strata_problem *problem_of(const char *const *options, const char *const *more) {
  const char *all[MOST_OPTIONS + 1] = {NULL};
  int count = 0;
  while (*options && count < MOST_OPTIONS) all[count++] = *options++;
  while (*more && count < MOST_OPTIONS) all[count++] = *more++;
  assert_true(count < MOST_OPTIONS);
  return problem_with(NULL, all);
}

strata_run *run_with(strata_domain *domain, const char *const *options, const char *const *more) {
  return run_problem(problem_of(options, more), domain);
}

strata_run *attempt(strata_problem *problem, strata_domain *domain, strata_status *status,
                    strata_error *error) {
  strata_run *run;
  if (!domain) check_ok(strata_problem_read_domain(problem, &domain, error), error, __FILE__, __LINE__);
  check_ok(strata_run_create(&run, problem, domain, error), error, __FILE__, __LINE__);
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  *status = strata_run_solve(run, NULL, NULL, error);
  return run;
}

double field_at(const strata_run *run, const char *field, double x, double y) {
  strata_error error;
  double value;
  assert_ok(strata_run_evaluate_field(run, -1, field, 1, (double[]){x, y, 0}, &value, &error));
  return value;
}

const double *point_values(const strata_snapshot *snapshot, const char *name, int components) {
  const strata_array *array = strata_snapshot_find(snapshot, name);
  if (array && array->place == STRATA_ON_POINTS && array->components == components) return array->values;
  fail_msg("there is no point array %s with %d components", name, components);
  return NULL;
}

void assert_optimal(const char *const *options) {
  for (int p = 1; p <= 4; p *= 2) {
    RUN run = run_with(
        square_domain(3, 5), options,
        OPTIONS(option("degree=%d", p), "marking=uniform", p == 1 ? "max_phases=6" : "max_phases=4"));
    /* Two bisections halve h. */
    const int before = strata_run_phase_count(run) - 3;
    const double order = 2 *
                         log(strata_run_history(run, before, "energy_error") / last(run, "energy_error")) /
                         log(last(run, "triangles") / strata_run_history(run, before, "triangles"));
    print_message("degree %d: order %.2f, effectivity %.2f\n", p, order, last(run, "effectivity"));
    assert_between(order / p, 0.85, 1.25);
    for (int k = before; k < before + 3; k++)
      assert_between(strata_run_history(run, k, "effectivity"), 0.5, 2);
  }
}

static void check_complaints(const char *const *shared, int count, const complaint *cases, bool refused) {
  int wrong = 0;
  for (const complaint *c = cases; c < cases + count; c++) {
    strata_error error = {"no error"};
    strata_problem *problem = problem_of(shared, c->options);
    strata_domain *domain = square_domain(2, 0);
    RUN run = NULL;
    const bool failed =
        strata_run_create(&run, problem, domain, &error) || strata_run_solve(run, NULL, NULL, &error);
    strata_problem_destroy(problem);
    strata_domain_destroy(domain);
    if (refused ? failed && strstr(error.message, c->words) : !failed && warning_with(run, c->words))
      continue;
    print_error("%s: expected '%s', found: %s\n", c->options[0], c->words, error.message);
    wrong++;
  }
  assert_int_equal(wrong, 0);
}

void assert_refusals(const char *const *shared, int count, const complaint *cases) {
  check_complaints(shared, count, cases, true);
}

void assert_warnings(const char *const *shared, int count, const complaint *cases) {
  check_complaints(shared, count, cases, false);
}

static int count_phases(void *context, const strata_progress *progress) {
  *(int *)context = progress->phases;
  return 0;
}

strata_status solve_and_read(const strata_problem *problem, const strata_domain *domain,
                             strata_error *error) {
  RUN run = NULL;
  SCOPED_BY(release_snapshot) strata_snapshot *snapshot = NULL;
  int finished = 0;
  TRY(strata_run_create(&run, problem, domain, error));
  const strata_status status = strata_run_solve(run, count_phases, &finished, error);
  assert_int_equal(strata_run_phase_count(run), finished);
  if (status) assert_string_equal(strata_run_stop_reason(run), "out_of_memory");
  if (!finished) return status;
  TRY(strata_snapshot_create(&snapshot, run, -1, error));
  assert_true(strata_snapshot_cell_count(snapshot) == last(run, "triangles"));
  TRY(strata_run_evaluate(run, -1, 1, (double[]){0.5, 0.5, 0}, &(double){0}, error));
  return status;
}
