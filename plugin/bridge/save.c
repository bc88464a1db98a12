#include "bridge/save.h"

#include "bridge/staged.h"

static void print_text(FILE *out, const void *text) { fputs(text, out); }

strata_status save_problem(const strata_problem *problem, const char *path, strata_error *error) {
  const int size = strata_problem_text(problem, NULL, 0) + 1;
  SCOPED char *text = NULL;
  TRY(ALLOCATE(text, size, error));
  strata_problem_text(problem, text, size);
  SCOPED_BY(staged_free) staged_file file = {0};
  TRY(staged_begin(&file, path, error));
  TRY(staged_print(&file, print_text, text, error));
  return staged_commit(&file, error);
}
