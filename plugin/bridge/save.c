#include "bridge/save.h"

#include "bridge/staged.h"

static bool is_about_solver(const strata_option *option) { return option->type >= STRATA_OPTION_INTEGER; }

/* NULL if the option is at its default. */
static const char *changed_value(const strata_problem *problem, const strata_option *option) {
  const char *value = strata_problem_get(problem, option->name);
  return strcmp(value, option->default_value) ? value : NULL;
}

static void print_settings(FILE *out, const strata_problem *problem, bool solver) {
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++) {
    const char *value = changed_value(problem, option);
    if (value && option->type != STRATA_OPTION_LINES && is_about_solver(option) == solver)
      fprintf(out, "%s = %s\n", option->name, value);
  }
}

static void print_problem(FILE *out, const void *problem) {
  fputs("[problem]\n", out);
  print_settings(out, problem, false);
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++)
    if (option->type == STRATA_OPTION_LINES && changed_value(problem, option))
      fprintf(out, "\n[%s]\n%s\n", option->name, changed_value(problem, option));
  fputs("\n[solver]\n", out);
  print_settings(out, problem, true);
}

strata_status save_problem(const strata_problem *problem, const char *path, strata_error *error) {
  SCOPED_BY(staged_free) staged_file file = {0};
  TRY(staged_begin(&file, path, error));
  TRY(staged_print(&file, print_problem, problem, error));
  return staged_commit(&file, error);
}
