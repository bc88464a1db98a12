/* From the text of a formula to a term. docs/formulas.md describes the language. */
#pragma once

#include "formula/graph.h"
#include "formula/token.h"

/* Far beyond what is typed. They bound the time of parsing and the depth of its recursion. */
enum { MAX_FORMULA_LENGTH = 100000, MAX_NESTING = 200 };

typedef struct binding {
  char *name;
  term value;
  bool built_in;
  bool only_called; /* the name alone keeps the meaning that it had */

  /* Unless NULL, the name can be called with one argument. This returns NO_TERM if it has been too often. */
  term (*call)(const struct binding *self, term argument);
  void *context;
} binding;

/* The names that formulas can use. A later name hides an earlier one. */
typedef LIST(binding) scope;

strata_status scope_bind(scope *names, span name, term value, bool built_in);

/* Binds a name that can only be called. */
strata_status scope_bind_call(scope *names, const char *name, term (*call)(const binding *, term),
                              void *context);
void scope_free(scope *names);

/* Parses `text`, which is part of the terminated string `line`. Errors count columns from there. */
strata_status parse_formula(graph *g, const scope *names, const char *line, span text, term *result,
                            strata_error *error);
