/* What the steps that build an equation share. */
#pragma once

#include "form/form.h"
#include "formula/parse.h"

/* The inputs of programs, after the variables of `direction`. */
enum { NORMAL_X = ALONG_U + 1, NORMAL_Y, FROM_BELOW, EDGE_TOLERANCE, EDGE_BULGE, FIRST_FIELD };

typedef struct {
  weak_form *form;
  graph g;
  scope names;
  warning_list *warnings;
  strata_error *error;
} binder;

/* Binds the built-in names, the start mesh's arrays and the callbacks. */
strata_status bind_names(binder *b, const callback_list *callbacks);

/* Whether the user has given that name a meaning. */
bool is_users_name(const binder *b, const char *name);

/* Takes the quotes off a whole formula, as people write values in problem files, unless they enclose a name.
 */
span unquoted(const binder *b, span text);

/* Parses a formula that may depend only on what `allowed` has of ON_NORMAL and ON_SOLUTION. */
strata_status bind_formula(binder *b, const char *line, span text, unsigned allowed, term *result);

/* Parses and compiles the boundary rules, and finds the rule of each side. */
strata_status bind_rules(binder *b, const char *text);

/* Gives rule `index` the sides that have none yet and that fit its condition, which may be NO_TERM. */
strata_status select_sides(binder *b, int index, term condition);

/* Takes the next line that is neither blank nor a comment. */
bool next_statement(span *rest, span *line);
