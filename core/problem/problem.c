#include "problem/problem.h"

#include "form/binder.h"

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

static strata_status check_name(const char *name, strata_error *error) {
  const token first = next_token(span_of(name));
  if (first.kind == TOKEN_NAME && span_length(first.text) == strlen(name)) return STRATA_OK;
  return REFUSE(error, "'%.*s' is not a name that a formula can use", SPAN_ARGUMENTS(span_of(name)));
}

strata_status strata_problem_set_definition(strata_problem *problem, const char *name, const char *formula,
                                            strata_error *error) {
  if (!name || !formula || strpbrk(formula, "\r\n"))
    return REFUSE(error, "a definition is one line, name = formula");
  TRY(check_name(name, error));
  const char *old = option_text(problem, OPTION_DEFINITIONS);
  span replaced = {old, old};
  int count = 0;
  for (span rest = span_of(old), line; next_statement(&rest, &line);)
    if (name_matches(next_token(line).name, name, false)) {
      replaced = line;
      count++;
    }
  if (count > 1)
    return REFUSE(error, "the problem has %d definitions of %s, and only one can be replaced", count, name);
  const size_t size = strlen(old) + strlen(name) + strlen(formula) + sizeof " = \n";
  SCOPED char *text = NULL;
  TRY(conclude(ALLOCATE(text, (ptrdiff_t)size), error));
  format(text, size, "%.*s%s = %s%s%s", (int)(replaced.begin - old), old, name, formula, count ? "" : "\n",
         replaced.end);
  return strata_problem_set(problem, "definitions", text, error);
}

int strata_problem_mentions(const strata_problem *problem, const char *name) {
  for (option_id id = 0; id < OPTION_COUNT; id++) {
    if (strata_option_at((int)id)->type > STRATA_OPTION_LINES) continue;
    for (span rest = span_of(option_text(problem, id)), line; next_statement(&rest, &line);)
      for (token t = next_token(line); t.kind != TOKEN_END; t = next_token((span){t.text.end, line.end}))
        if ((t.kind == TOKEN_NAME || t.kind == TOKEN_QUOTED) && name_matches(t.name, name, true)) return 1;
  }
  return 0;
}

strata_status strata_problem_define(strata_problem *problem, const char *name,
                                    const strata_callback *callback, strata_error *error) {
  if (!name || !callback || !callback->value)
    return REFUSE(error, "a callback needs a name and a value function");
  TRY(check_name(name, error));
  TRY(conclude(RESERVE(problem->callbacks, problem->callbacks.count + 1), error));
  char *copy = copy_text(name, strlen(name));
  if (!copy) return conclude(STRATA_NO_MEMORY, error);
  problem->callbacks.at[problem->callbacks.count++] = (named_callback){copy, *callback};
  return STRATA_OK;
}
