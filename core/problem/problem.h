/* A problem: the text of each option, and the callbacks. */
#pragma once

#include "form/form.h"
#include "problem/options.h"

/* What the option `mesh` starts with when it names a mesh of the gallery. */
#define BUILT_IN "gallery:"

struct strata_problem {
  char *text[OPTION_COUNT]; /* NULL at the default */
  callback_list callbacks;
};

static inline const char *option_text(const strata_problem *problem, option_id id) {
  return problem->text[id] ? problem->text[id] : strata_option_at((int)id)->default_value;
}

static inline void problem_release(strata_problem **problem) { strata_problem_destroy(*problem); }
