#include "study.h"

#include "summary.h"

void study_free(study *s) {
  for (int i = 0; i < s->result_count; i++) free(s->results[i]);
  free(s->results);
  cases_free(&s->cases);
  task_free(&s->task);
}

strata_status study_create_run(study *s, int index, strata_error *error) {
  task *t = &s->task;
  strata_run_destroy(t->run);
  t->run = NULL;
  TRY(cases_apply(&s->cases, index, t->problem, error));
  return strata_run_create(&t->run, t->problem, t->domain, error);
}

static strata_status create_any_run(study *s, strata_error *error) {
  strata_error first, later;
  strata_status status = study_create_run(s, 0, &first);
  for (int turn = 1; status == STRATA_BAD_INPUT || status == STRATA_SOLVE_FAILED; turn++) {
    if (sample_case(&s->cases, turn) < 0)
      return REFUSE(error, "the cases cannot be set up: %s", first.message);
    status = study_create_run(s, sample_case(&s->cases, turn), &later);
  }
  return enough_memory(status == STRATA_OK, error);
}

static strata_status add_result(study *s, const char *name, const char *suffix, strata_error *error) {
  TRY(enough_memory(asprintf(&s->results[s->result_count], "%s%s", name, suffix) >= 0, error));
  s->result_count++;
  return STRATA_OK;
}

static bool has_true_errors(const strata_problem *problem) {
  const char *exact = strata_problem_get(problem, "exact_solution");
  return *strata_problem_get(problem, "interpolate") || (*exact && strcmp(exact, "none") != 0);
}

/* All runs have the same columns, since no line of the rules or the quantities is varied. */
static strata_status choose_results(study *s, strata_error *error) {
  static const char *const FIRST[] = {"unknowns", "error_estimate", "error_bound", "energy_error",
                                      "max_error"};
  const int first = has_true_errors(s->task.problem) ? 5 : 3;
  const strata_run *run = s->task.run;
  int count = 0;
  while (strata_run_column(run, count)) count++;
  TRY(ALLOCATE(s->results, count, error));
  for (int i = 0; i < first; i++) TRY(add_result(s, FIRST[i], "", error));
  const char *name;
  for (int i = 0; (name = strata_run_quantity(run, i)); i++, count -= 2) {
    TRY(add_result(s, name, "", error));
    TRY(add_result(s, name, "_error", error));
  }
  for (int i = 0; i < count; i++) { /* without the quantities, which come last */
    name = strata_run_column(run, i);
    if (is_total(name)) TRY(add_result(s, name, "", error));
  }
  return STRATA_OK;
}

strata_status study_begin(study *s, const arguments *given, strata_error *error) {
  task *t = &s->task;
  TRY(task_begin(t, given, error));
  TRY(cases_take(&s->cases, given, t->problem, t->domain, error));
  TRY(cases_apply(&s->cases, 0, t->problem, error));
  s->fingerprint = fingerprint_of(t->problem, t->domain, &s->cases);
  TRY(create_any_run(s, error));
  return choose_results(s, error);
}
