/* Recursive descent, with Python's precedence. After the first fault every token reads as the end. */
#include "formula/parse.h"

#include <math.h>

#include "formula/functions.h"
#include "formula/vectors.h"

typedef struct {
  graph *g;
  const scope *names;
  const char *line, *end;
  token previous, next;
  int nesting;
  bool failed;
  strata_error *error;
} parser;

strata_status scope_bind(scope *names, span name, term value, bool built_in) {
  TRY(RESERVE(*names, names->count + 1));
  char *copy = copy_text(name.begin, span_length(name));
  if (!copy) return STRATA_NO_MEMORY;
  names->at[names->count++] = (binding){copy, value, built_in, false, NULL, NULL};
  return STRATA_OK;
}

strata_status scope_bind_call(scope *names, const char *name, term (*call)(const binding *, term),
                              void *context) {
  TRY(scope_bind(names, span_of(name), ZERO, true));
  binding *added = &names->at[names->count - 1];
  *added = (binding){added->name, ZERO, true, true, call, context};
  return STRATA_OK;
}

void scope_free(scope *names) {
  for (ptrdiff_t i = 0; i < names->count; i++) free(names->at[i].name);
  RELEASE(*names);
}

static term fail_at(parser *p, const token *where) {
  int column = 1;
  for (const char *c = p->line; c < where->text.begin; c++) column += (*c & 0xC0) != 0x80;
  locate(STRATA_BAD_INPUT, p->error, "column %d", column);
  p->failed = true;
  p->next = (token){TOKEN_END, .text = {p->end, p->end}};
  return ZERO;
}

#define FAULT(p, where, ...) ((p)->failed ? ZERO : (explain((p)->error, __VA_ARGS__), fail_at((p), (where))))

static void advance(parser *p) {
  p->previous = p->next;
  p->next = next_token((span){p->next.text.end, p->end});
}

static bool accept(parser *p, const char *spelling) {
  if (!token_is(&p->next, spelling)) return false;
  advance(p);
  return true;
}

/* The next token cannot follow a complete value: says what was probably meant. */
static term unexpected_token(parser *p, const char *expected) {
  const token before = p->previous, t = p->next;
  if (t.kind == TOKEN_END) return FAULT(p, &t, "%s is missing", expected);
  if (token_is(&t, ",") && before.kind == TOKEN_NUMBER && t.text.end < p->end && is_digit(*t.text.end))
    return FAULT(p, &t, "numbers take a decimal point: write %.*s.%.*s", SPAN_ARGUMENTS(before.text),
                 SPAN_ARGUMENTS(next_token((span){t.text.end, p->end}).text));
  if (token_is(&t, "=")) return FAULT(p, &t, "write == to compare");
  if (token_is(&t, ")")) return FAULT(p, &t, "this ) has no (");
  if (token_is(&t, "(") || (t.kind != TOKEN_SIGN && t.kind != TOKEN_BAD))
    return FAULT(p, &t, "an operator is missing: did you mean %.*s*%.*s?", SPAN_ARGUMENTS(before.text),
                 SPAN_ARGUMENTS(t.text));
  return FAULT(p, &t, "expected %s, not '%.*s'", expected, SPAN_ARGUMENTS(t.text));
}

static void expect(parser *p, const char *spelling) {
  char quoted[16];
  if (accept(p, spelling)) return;
  format(quoted, sizeof quoted, "'%s'", spelling);
  unexpected_token(p, quoted);
}

static term apply(parser *p, operation op, term a, term b, term c) {
  const term result = vector_apply(p->g, op, a, b, c);
  if (result != NO_TERM) return result;
  return FAULT(p, &p->previous,
               "vectors can be added to vectors of their length, and multiplied or divided by scalars; for "
               "their product write dot(a, b), and for a length abs(a)");
}

static term apply_function(parser *p, const token *name, const function *f, const term arguments[3]) {
  const term result = function_apply(p->g, f, arguments);
  return result != NO_TERM ? result
                           : FAULT(p, name, "%s takes %s", f->name, f->takes ? f->takes : "no such vector");
}

static term parse_choice(parser *p);
static term parse_signed(parser *p);
static term parse_not(parser *p);

static term nested(parser *p, term (*parse)(parser *)) {
  if (p->nesting == MAX_NESTING) return FAULT(p, &p->next, "nested deeper than the limit of %d", MAX_NESTING);
  p->nesting++;
  const term inner = parse(p);
  p->nesting--;
  return inner;
}

static term unknown_name(parser *p, const token *name) {
  if (function_find(name->name))
    return FAULT(p, name, "%.*s is a function: write %.*s(...)", SPAN_ARGUMENTS(name->name),
                 SPAN_ARGUMENTS(name->name));
  if (name_matches(name->name, "t", false))
    return FAULT(p, name,
                 "unknown name 't': it is the time only with analysis = transient, and never in curves");
  suggestion guess = {.word = name->name};
  char offer[400] = "", spelling[100];
  for (ptrdiff_t i = 0; i < p->names->count; i++) {
    const binding *b = &p->names->at[i];
    if (b->only_called) continue;
    suggest(&guess, b->name);
    spell_name(spelling, sizeof spelling, b->name);
    if (!b->built_in || graph_depends(p->g, b->value) & ON_SOLUTION) list_word(offer, sizeof offer, spelling);
  }
  if (!guess.best)
    return FAULT(p, name, "unknown name '%.*s'; the names here are x, y, z, r, theta, pi%s%s",
                 SPAN_ARGUMENTS(name->name), *offer ? ", " : "", offer);
  spell_name(spelling, sizeof spelling, guess.best);
  return FAULT(p, name, "unknown name '%.*s': did you mean %s?", SPAN_ARGUMENTS(name->name), spelling);
}

/* How well typed text fits a name: exactly, with _ for other signs, in another letter case, or not at all. */
typedef enum { NO_FIT, FITS_BUT_FOR_CASE, FITS_AS_SPELT, FITS_EXACTLY } fit;

static fit fit_of(span typed, const char *name) {
  if (!name_matches(typed, name, true)) return NO_FIT;
  if (!name_matches(typed, name, false)) return FITS_BUT_FOR_CASE;
  return memcmp(typed.begin, name, span_length(typed)) ? FITS_AS_SPELT : FITS_EXACTLY;
}

static term look_up(parser *p, const token *name) {
  const binding *found = NULL, *ambiguous = NULL;
  fit best = NO_FIT;
  for (ptrdiff_t i = p->names->count - 1; i >= 0 && best != FITS_EXACTLY; i--) {
    const binding *b = &p->names->at[i];
    const fit quality = b->only_called ? NO_FIT : fit_of(name->name, b->name);
    if (quality > best) {
      best = quality;
      found = b;
      ambiguous = NULL;
    } else if (found && quality == best && !b->built_in && strcmp(b->name, found->name) != 0) {
      ambiguous = b;
    }
  }
  if (!found) return unknown_name(p, name);
  const name_use use = {found - p->names->at, -1};
  if (!found->built_in && PUSH(p->g->uses, use)) p->g->status = STRATA_NO_MEMORY;
  if (!ambiguous) return found->value;
  return FAULT(p, name, "'%.*s' could be \"%s\" or \"%s\": write one of these, with its quotes",
               SPAN_ARGUMENTS(name->name), ambiguous->name, found->name);
}

static term unknown_function(parser *p, const token *name) {
  for (ptrdiff_t i = 0; i < p->names->count; i++)
    if (name_matches(name->name, p->names->at[i].name, false)) return unexpected_token(p, "an operator");
  const char *guess = function_suggest(name->name);
  if (!guess) return FAULT(p, name, "unknown function '%.*s'", SPAN_ARGUMENTS(name->name));
  return FAULT(p, name, "unknown function '%.*s': did you mean %s?", SPAN_ARGUMENTS(name->name), guess);
}

static term parse_bound_call(parser *p, const token *name) {
  for (const binding *b = p->names->at; b < p->names->at + p->names->count; b++) {
    if (!b->call || !span_is(name->name, b->name)) continue;
    advance(p);
    const term argument = nested(p, parse_choice);
    if (is_vector(p->g, argument)) return FAULT(p, name, "%s takes no vector", b->name);
    const term value = b->call(b, argument);
    expect(p, ")");
    return value == NO_TERM ? FAULT(p, name, "%s can stand only once", b->name) : value;
  }
  return unknown_function(p, name);
}

static term parse_call(parser *p, const token *name) {
  const function *f = function_find(name->name);
  if (!f) return parse_bound_call(p, name);
  advance(p);
  term arguments[3] = {NO_TERM, NO_TERM, NO_TERM};
  int count = 0;
  do {
    if (f->repeats && count == 2) {
      arguments[0] = apply_function(p, name, f, arguments);
      count = 1;
    }
    const term argument = nested(p, parse_choice);
    if (count < 3) arguments[count] = argument;
    count++;
  } while (accept(p, ","));
  expect(p, ")");
  if (count == f->arguments) return apply_function(p, name, f, arguments);
  return FAULT(p, name, "%s takes %d argument%s, not %d%s", f->name, f->arguments,
               f->arguments == 1 ? "" : "s", count,
               count > f->arguments ? " (numbers take a decimal point)" : "");
}

static term parse_vector(parser *p) {
  SCOPED int_list entries = {0};
  do {
    const term entry = nested(p, parse_choice);
    if (!p->g->status) p->g->status = PUSH(entries, entry);
  } while (accept(p, ","));
  expect(p, "]");
  if (entries.count == 1)
    return FAULT(p, &p->previous, "[ ] make a vector, as in [a, b]; to group, write ( )");
  return vector_of(p->g, (int)entries.count, entries.at);
}

static term parse_value(parser *p) {
  const token t = p->next;
  if (t.kind == TOKEN_END) return FAULT(p, &t, "a value is missing");
  if (accept(p, "[")) return parse_vector(p);
  if (accept(p, "(")) {
    const term inner = nested(p, parse_choice);
    expect(p, ")");
    return inner;
  }
  if (t.kind == TOKEN_SIGN && span_is(t.text, "|"))
    return FAULT(p, &t, "expected a value: for |a| write abs(a)");
  if (t.kind != TOKEN_NUMBER && t.kind != TOKEN_NAME && t.kind != TOKEN_QUOTED)
    return FAULT(p, &t, "expected a value, not '%.*s'", SPAN_ARGUMENTS(t.text));
  advance(p);
  if (t.kind == TOKEN_NUMBER)
    return isfinite(t.value) ? graph_constant(p->g, t.value) : FAULT(p, &t, "this number is too large");
  return t.kind == TOKEN_NAME && token_is(&p->next, "(") ? parse_call(p, &t) : look_up(p, &t);
}

static term parse_power(parser *p) {
  term base = parse_value(p);
  if (p->next.kind == TOKEN_SUPERSCRIPT) {
    base = apply(p, OP_POWER, base, graph_constant(p->g, p->next.value), NO_TERM);
    advance(p);
  }
  return accept(p, "^") ? apply(p, OP_POWER, base, nested(p, parse_signed), NO_TERM) : base;
}

static const struct {
  const char *spelling;
  operation op;
  bool swapped, negated;
} RELATIONS[] = {{"<", OP_LESS, false, false},   {"<=", OP_LESS_EQUAL, false, false},
                 {">", OP_LESS, true, false},    {">=", OP_LESS_EQUAL, true, false},
                 {"==", OP_EQUAL, false, false}, {"!=", OP_EQUAL, false, true}};

/* ! binds as tightly as in C. Before a comparison that is seldom what is meant, so there it needs brackets.
 */
static term parse_exclamation(parser *p) {
  const token mark = p->previous;
  const term operand = nested(p, parse_signed);
  for (int i = 0; i < COUNT_OF(RELATIONS); i++)
    if (token_is(&p->next, RELATIONS[i].spelling))
      return FAULT(p, &mark, "! before a comparison needs brackets: write !(a %s b)", RELATIONS[i].spelling);
  return apply(p, OP_NOT, operand, NO_TERM, NO_TERM);
}

static term parse_signed(parser *p) {
  if (accept(p, "!")) return parse_exclamation(p);
  if (accept(p, "-")) return apply(p, OP_NEGATE, nested(p, parse_signed), NO_TERM, NO_TERM);
  if (accept(p, "√")) return apply(p, OP_SQRT, nested(p, parse_signed), NO_TERM, NO_TERM);
  return accept(p, "+") ? nested(p, parse_signed) : parse_power(p);
}

typedef struct {
  const char *spelling;
  operation op;
} infix;

/* Operands joined from the left by any of the operators, whose list ends with an empty one. */
static term parse_series(parser *p, term (*parse_operand)(parser *), const infix *operators) {
  term left = parse_operand(p);
  for (const infix *o = operators; o->spelling;) {
    if (!accept(p, o->spelling)) {
      o++;
      continue;
    }
    left = apply(p, o->op, left, parse_operand(p), NO_TERM);
    o = operators;
  }
  return left;
}

static term parse_product(parser *p) {
  return parse_series(p, parse_signed,
                      (infix[]){{"*", OP_MULTIPLY}, {"/", OP_DIVIDE}, {"%", OP_MODULO}, {0}});
}

static term parse_sum(parser *p) {
  return parse_series(p, parse_product, (infix[]){{"+", OP_ADD}, {"-", OP_SUBTRACT}, {0}});
}

/* 0 < x < 1 means 0 < x and x < 1. */
static term parse_comparison(parser *p) {
  term left = parse_sum(p), all = NO_TERM;
  for (int i = 0; i < COUNT_OF(RELATIONS); i++) {
    if (!accept(p, RELATIONS[i].spelling)) continue;
    const term right = parse_sum(p);
    term holds = RELATIONS[i].swapped ? apply(p, RELATIONS[i].op, right, left, NO_TERM)
                                      : apply(p, RELATIONS[i].op, left, right, NO_TERM);
    if (RELATIONS[i].negated) holds = apply(p, OP_NOT, holds, NO_TERM, NO_TERM);
    all = all == NO_TERM ? holds : apply(p, OP_AND, all, holds, NO_TERM);
    left = right;
    i = -1;
  }
  return all == NO_TERM ? left : all;
}

static term parse_not(parser *p) {
  return accept(p, "not") ? apply(p, OP_NOT, nested(p, parse_not), NO_TERM, NO_TERM) : parse_comparison(p);
}

static term parse_and(parser *p) { return parse_series(p, parse_not, (infix[]){{"and", OP_AND}, {0}}); }
static term parse_or(parser *p) { return parse_series(p, parse_and, (infix[]){{"or", OP_OR}, {0}}); }

/* Python's `a if condition else b` and C's `condition ? a : b`. */
static term parse_choice(parser *p) {
  const term first = parse_or(p);
  const bool python = accept(p, "if");
  if (!python && !accept(p, "?")) return first;
  const term second = nested(p, parse_choice);
  expect(p, python ? "else" : ":");
  return apply(p, OP_SELECT, python ? second : first, python ? first : second, nested(p, parse_choice));
}

strata_status parse_formula(graph *g, const scope *names, const char *line, span text, term *result,
                            strata_error *error) {
  if (span_length(text) > MAX_FORMULA_LENGTH)
    return REFUSE(error, "the formula is longer than the limit of %d bytes", MAX_FORMULA_LENGTH);
  parser p = {g, names, line, text.end, .next = next_token(text), .error = error};
  *result = parse_choice(&p);
  if (p.next.kind != TOKEN_END) unexpected_token(&p, "an operator");
  TRY(graph_status(g, error));
  return p.failed ? STRATA_BAD_INPUT : STRATA_OK;
}
