#include "problem/problem.h"

#include "formula/token.h"

const char *strata_version(void) { return STRATA_VERSION; }

strata_status strata_problem_create(strata_problem **problem, strata_error *error) {
  return conclude(ALLOCATE(*problem, 1), error);
}

void strata_problem_destroy(strata_problem *problem) {
  if (!problem) return;
  for (int i = 0; i < OPTION_COUNT; i++) free(problem->text[i]);
  for (ptrdiff_t i = 0; i < problem->callbacks.count; i++) free(problem->callbacks.at[i].name);
  free(problem->callbacks.at);
  free(problem);
}

strata_status strata_problem_set(strata_problem *problem, const char *name, const char *value,
                                 strata_error *error) {
  option_id id;
  double number;
  char *copy = NULL;
  TRY(find_option(name, &id, error));
  if (value) {
    TRY(parse_option(id, value, &number, error));
    const strata_option *option = strata_option_at((int)id);
    if (option->type == STRATA_OPTION_CHOICE) value = option->choice((int)number);
    if (option->type == STRATA_OPTION_SWITCH) value = number != 0 ? "on" : "off";
    copy = copy_text(value, strlen(value));
    if (!copy) return conclude(STRATA_NO_MEMORY, error);
  }
  free(problem->text[id]);
  problem->text[id] = copy;
  return STRATA_OK;
}

const char *strata_problem_get(const strata_problem *problem, const char *name) {
  option_id id;
  return find_option(name, &id, NULL) == STRATA_OK ? option_text(problem, id) : NULL;
}

strata_status strata_problem_define(strata_problem *problem, const char *name,
                                    const strata_callback *callback, strata_error *error) {
  if (!name || !callback || !callback->value)
    return REFUSE(error, "a callback needs a name and a value function");
  const token first = next_token(span_of(name));
  if (first.kind != TOKEN_NAME || span_length(first.text) != strlen(name))
    return REFUSE(error, "'%.*s' is not a name that a formula can use", SPAN_ARGUMENTS(span_of(name)));
  TRY(conclude(RESERVE(problem->callbacks, problem->callbacks.count + 1), error));
  char *copy = copy_text(name, strlen(name));
  if (!copy) return conclude(STRATA_NO_MEMORY, error);
  problem->callbacks.at[problem->callbacks.count++] = (named_callback){copy, *callback};
  return STRATA_OK;
}
