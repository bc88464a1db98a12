/* Binding: from the text of a formula to a term, under the names that the domain and the user supply. The
 * parts of a form are all built through one binder, so they share its graph. */
#pragma once

#include "form/system.h"
#include "formula/parse.h"

/* The inputs of programs, after the variables of `direction`. Row k of a field, and measure k, are -1 - k. */
enum {
  NORMAL_X = DIRECTIONS,
  NORMAL_Y,
  NORMAL_Z,
  FROM_BELOW,
  EDGE_TOLERANCE,
  EDGE_BULGE,
  TIME,
  SHIFT,
  FIRST_USER_INPUT
};

typedef struct {
  weak_form *form;
  graph g;
  scope names;
  warning_list *warnings;
  strata_error *error;
  bool warned_of_radius;
  unsigned warned_of_capitals;
  /* The equation, as it is bound. The form has a `system` from the moment that it is known to need one. */
  int fields;
  term weak[MAX_STATE]; /* g and F of each field */
  requirement_list requirements;
  int_list inflows;    /* for each condition: h, or ZERO */
  int_list hidden_for; /* for each line of the rules: from how many fields earlier ones take all it fits */
  int field;           /* whose conditions are being bound */
  int order;           /* of the highest derivative of a field in time */
  bool too_many_rates; /* a formula has asked for one above MAX_ORDER, or for that of a second derivative */
  int_list timed;      /* the values of rules that change in time */
} binder;

void binder_free(binder *b);

/* Starts the graph, and binds the built-in names, the start mesh's arrays and the callbacks. */
strata_status bind_names(binder *b, const callback_list *callbacks);

/* u, whatever that name stands for. */
static inline term solution_term(binder *b) {
  return graph_input(&b->g, (input){ALONG_U, INPUT_WITH_SLOPE, .depends = ON_SOLUTION});
}

/* A row of the state. Field i > 0 is the input that has row STATE_ROWS i. */
term state_term(binder *b, int row);

static inline int state_rows(const binder *b) { return STATE_ROWS * b->fields; }

/* A derivative in time of such a row. */
static inline term rate_term(binder *b, int order, int row) {
  return state_term(b, order * state_rows(b) + row);
}

static inline term time_term(binder *b) {
  return graph_input(&b->g, (input){TIME, INPUT_FLAT, .depends = ON_TIME});
}

/* Makes the form's `system`, unless it has one. */
strata_status need_system(binder *b);

static inline bool is_elastic(const binder *b) { return b->form->system && b->form->system->elastic; }

/* Makes the solve check a coefficient wherever it samples the equation. */
strata_status require_between(binder *b, const char *name, term value, double above, double below);

/* The same for one that may be 0. */
static inline strata_status require_not_negative(binder *b, const char *name, term value) {
  return require_between(b, name, value, NOT_NEGATIVE, INFINITY);
}

/* The user's component k of a vector in the core's coordinates. */
term users_component(binder *b, const term own[3], int k);

/* Whether the user has given that name a meaning. */
bool is_users_name(const binder *b, const char *name);

/* Takes the quotes off a whole formula, as people write values in problem files, unless they enclose a name.
 */
span unquoted(const binder *b, span text);

/* Whether an option's text is just that word. */
bool is_word(const binder *b, const char *text, const char *word);

/* Parses a formula that may depend only on what `allowed` has of ON_NORMAL, ON_SOLUTION, ON_TIME and
 * ON_MISSING_DERIVATIVE. Without the first it is one for the inside of cells. */
enum { MAY_BE_VECTOR = 1 << 16 };
strata_status bind_formula(binder *b, const char *line, span text, unsigned allowed, term *result);

/* The same for an option, which may always depend on the time. `name` gets "option = text", for messages. */
strata_status bind_option(binder *b, const char *option, const char *text, unsigned allowed,
                          char name[NAME_SIZE], term *result);

/* The entry of a vector that belongs to a field; a scalar stands for all. */
strata_status entry_for_field(binder *b, term value, int field, term *entry);

/* On a surface, lets `z == 1` hold all over the facets that lie there, however they are rounded. */
term for_facets(binder *b, term formula);

/* Compiles the terms, and the steps in them. */
strata_status compile_expressions(binder *b, expressions *q, transformation law, int count,
                                  const term *terms);

/* False if a derivative in the term is one that a callback lacks. */
static inline bool can_derive(const binder *b, term t) {
  return !(graph_depends(&b->g, t) & ON_MISSING_DERIVATIVE);
}

strata_status refuse_derivative(binder *b, term t);

/* After a formula is parsed. */
strata_status check_rates(binder *b);

/* Takes the next line that is neither blank nor a comment. */
bool next_statement(span *rest, span *line);

bool mentions(span text, const char *word);

/* The first of these words that follows a value, or the end. Straight after an operator it would be a name.
 * The list ends with NULL. */
token find_keyword(span text, const char *const *words);
