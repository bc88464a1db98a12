/* The table of options, and a problem as their values. */
#pragma once

#include "form/form.h"

enum {
#define OPTION(id, ...) ROW_OF_##id,
#include "problem/options.def"
#undef OPTION
  OPTION_ROWS
};

typedef enum {
#define OPTION(id, index, ...) id = (index),
#include "problem/options.def"
#undef OPTION
  OPTION_COUNT = OPTION_ROWS
} option_id;

enum { SOLVER_MULTIGRID, SOLVER_DIRECT };
enum { DISCRETIZATION_AUTO, DISCRETIZATION_NESTED, DISCRETIZATION_GENERAL };

/* What the option `mesh` starts with when it names a mesh of the gallery. */
#define BUILT_IN "gallery:"

struct strata_problem {
  char *text[OPTION_COUNT]; /* NULL at the default */
  callback_list callbacks;
};

/* Finds an option by its name in any of its spellings: max_unknowns, max-unknowns, MaxUnknowns. */
strata_status find_option(const char *name, option_id *id, strata_error *error);

/* The value of a number, a switch (0 or 1) or a choice (its index); 0 for text. */
strata_status parse_option(option_id id, const char *text, double *value, strata_error *error);

static inline const char *option_text(const strata_problem *problem, option_id id) {
  return problem->text[id] ? problem->text[id] : strata_option_at((int)id)->default_value;
}

static inline void problem_release(strata_problem **problem) { strata_problem_destroy(*problem); }

/* Sets the options that the text of a problem file names, all or none. `folder` goes before a relative mesh
 * path. */
strata_status problem_parse(strata_problem *problem, const char *text, const char *folder,
                            strata_error *error);
