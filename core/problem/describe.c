/* A problem as text. */
#include "base/writer.h"
#include "problem/problem.h"

/* NULL if the option is at its default. */
static const char *changed_value(const strata_problem *problem, int id) {
  const char *value = option_text(problem, (option_id)id);
  return strcmp(value, strata_option_at(id)->default_value) ? value : NULL;
}

static void put_settings(writer *out, const strata_problem *problem, bool of_solver) {
  for (int id = 0; id < OPTION_COUNT; id++) {
    const strata_option *option = strata_option_at(id);
    if (changed_value(problem, id) && option->type != STRATA_OPTION_LINES &&
        (option->type >= STRATA_OPTION_INTEGER) == of_solver)
      PUT(out, option->name, " = ", changed_value(problem, id), "\n");
  }
}

int strata_problem_text(const strata_problem *problem, char *text, int size) {
  writer out = writer_of(text, size);
  put(&out, "[problem]\n");
  put_settings(&out, problem, false);
  for (int id = 0; id < OPTION_COUNT; id++)
    if (strata_option_at(id)->type == STRATA_OPTION_LINES && changed_value(problem, id))
      PUT(&out, "\n[", strata_option_at(id)->name, "]\n", changed_value(problem, id), "\n");
  put(&out, "\n[solver]\n");
  put_settings(&out, problem, true);
  return out.length;
}

int strata_problem_describe(const strata_problem *problem, char *text, int size) {
  writer out = writer_of(text, size);
  for (int id = 0; id < OPTION_COUNT; id++) {
    const strata_option *option = strata_option_at(id);
    if (!changed_value(problem, id)) continue;
    if (out.length) put(&out, "\n");
    if (option->type != STRATA_OPTION_LINES) PUT(&out, option->name, " = ");
    put(&out, changed_value(problem, id));
  }
  return out.length;
}
