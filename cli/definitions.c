#include "definitions.h"

#include <strings.h>

#include "buffer.h"

typedef struct {
  const char *begin, *end;
} span;

typedef struct {
  span name; /* empty if it is not a plain one */
  span formula;
  bool used;
} definition;

typedef struct {
  definition *at; /* first, so that a scope can be SCOPED */
  int count;
  const strata_domain *domain;
} scope;

/* ---- Words and lines ---- */

static span span_of(const char *text) { return (span){text, text + strlen(text)}; }
static size_t length_of(span s) { return (size_t)(s.end - s.begin); }

static bool same(span a, span b, bool any_case) {
  return length_of(a) == length_of(b) && !(any_case ? strncasecmp : strncmp)(a.begin, b.begin, length_of(a));
}

static size_t character_size(const char *c) {
  size_t size = 1;
  while ((c[size] & 0xC0) == 0x80) size++;
  return size;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_letter(const char *c) {
  static const char SIGNS[] = "−–—‐‑×·⋅∗÷∕≤≥≠√⁰¹²³⁴⁵⁶⁷⁸⁹⁻“”‘’\u00A0\u2009\u200B\u202F\uFEFF";
  if (*c & 0x80) return !memmem(SIGNS, sizeof SIGNS, c, character_size(c));
  return *c == '_' || (*c >= 'a' && *c <= 'z') || (*c >= 'A' && *c <= 'Z');
}

/* Takes the next name off the text. Numbers such as 1.e3 and the names of functions are passed over. */
static bool next_name(span *rest, span *name) {
  while (rest->begin < rest->end) {
    const char *first = rest->begin, *c = first;
    const bool number = is_digit(*c);
    while (c < rest->end && (is_letter(c) || is_digit(*c) || (number && *c == '.'))) c += character_size(c);
    rest->begin = c > first ? c : c + character_size(c);
    *name = (span){first, c};
    if (c > first && !number && *c != '(') return true;
  }
  return false;
}

/* Takes the next line off the text, and leaves out its comment. */
static bool next_line(const char **rest, span *line) {
  if (!**rest) return false;
  *line = (span){*rest, *rest + strcspn(*rest, "#\n")};
  *rest = strchrnul(*rest, '\n');
  *rest += **rest == '\n';
  return true;
}

static definition split_line(span line) {
  const char *equals = memchr(line.begin, '=', length_of(line));
  span left = {line.begin, equals ? equals : line.begin}, name, another;
  if (!next_name(&left, &name) || next_name(&left, &another)) name = (span){line.begin, line.begin};
  return (definition){name, .formula = {equals ? equals + 1 : line.begin, line.end}};
}

/* ---- Defining ---- */

static bool has_formulas(const strata_option *option) {
  return (option->type == STRATA_OPTION_FORMULA || option->type == STRATA_OPTION_LINES) &&
         strcmp(option->name, "goal") != 0;
}

bool is_mentioned(const strata_problem *problem, const char *name) {
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++) {
    const char *rest = has_formulas(option) ? strata_problem_get(problem, option->name) : "";
    for (span line, word; next_line(&rest, &line);)
      while (next_name(&line, &word))
        if (same(word, span_of(name), true)) return true;
  }
  return false;
}

/* Returns how many there are, and sets the last. */
static int find_definitions(const char *rest, const char *name, bool any_case, definition *found) {
  int count = 0;
  for (span line; next_line(&rest, &line);)
    if (same(split_line(line).name, span_of(name), any_case)) {
      *found = split_line(line);
      count++;
    }
  return count;
}

strata_status spell_as_defined(const strata_problem *problem, char *name, strata_error *error) {
  span rest = span_of(name), word;
  if (!next_name(&rest, &word) || length_of(word) != strlen(name))
    return REFUSE(error, "'%s' is neither an option nor a name that a formula can use", name);
  const char *text = strata_problem_get(problem, "definitions");
  definition found;
  int count = find_definitions(text, name, false, &found);
  if (!count) count = find_definitions(text, name, true, &found);
  if (count > 1)
    return REFUSE(error, "the problem has %d definitions of %s, and only one can be replaced", count, name);
  if (count) memcpy(name, found.name.begin, length_of(found.name));
  return STRATA_OK;
}

strata_status define(strata_problem *problem, const char *name, const char *formula, strata_error *error) {
  const char *old = strata_problem_get(problem, "definitions");
  SCOPED buffer text = {0};
  definition found;
  if (find_definitions(old, name, false, &found))
    buffer_print(&text, "%.*s %s%s", (int)(found.formula.begin - old), old, formula,
                 strchrnul(found.formula.end, '\n'));
  else
    buffer_print(&text, "%s = %s\n%s", name, formula, old);
  TRY(buffer_status(&text, error));
  return strata_problem_set(problem, "definitions", text.text, error);
}

/* ---- Using ---- */

static bool is_predefined(const strata_domain *domain, span name) {
  static const char *const BUILT_IN[] = {"x",  "y",  "z",  "r", "theta", "pi",   "e",
                                         "nx", "ny", "nz", "u", "exact", "true", "false"};
  for (size_t i = 0; i < sizeof BUILT_IN / sizeof *BUILT_IN; i++)
    if (same(name, span_of(BUILT_IN[i]), false)) return true;
  for (int i = 0; strata_domain_array(domain, i); i++)
    if (same(name, span_of(strata_domain_array(domain, i)->name), false)) return true;
  return false;
}

static bool mark_last(scope *s, int visible, span name, bool any_case) {
  while (visible > 0 && !same(s->at[visible - 1].name, name, any_case)) visible--;
  if (visible) s->at[visible - 1].used = true;
  return visible > 0;
}

/* The formula sees so many definitions. */
static void mark_used_by(scope *s, int visible, span formula) {
  for (span name; next_name(&formula, &name);)
    if (!mark_last(s, visible, name, false) && !is_predefined(s->domain, name))
      mark_last(s, visible, name, true);
}

/* In a rule and a quantity, the word before = is no part of a formula. Interpolation has no equation. */
static void mark_used_by_option(scope *s, const strata_problem *problem, const char *option) {
  const char *rest = strata_problem_get(problem, option),
             *target = strata_problem_get(problem, "interpolate");
  const bool named = !strcmp(option, "boundary_conditions") || !strcmp(option, "quantities");
  if (target[strspn(target, " ")] && strcmp(option, "interpolate") != 0 && strcmp(option, "curves") != 0)
    return;
  for (span line; next_line(&rest, &line);)
    mark_used_by(s, s->count, named ? split_line(line).formula : line);
}

strata_status check_used(const strata_problem *problem, const strata_domain *domain, const char *name,
                         strata_error *error) {
  const char *rest = strata_problem_get(problem, "definitions");
  SCOPED scope s = {.domain = domain};
  TRY(ALLOCATE(s.at, strlen(rest), error));
  for (span line; next_line(&rest, &line);) s.at[s.count++] = split_line(line);
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++)
    if (has_formulas(option) && strcmp(option->name, "definitions") != 0)
      mark_used_by_option(&s, problem, option->name);
  for (int i = s.count - 1; i >= 0; i--) {
    const definition *d = &s.at[i];
    if (d->used && same(d->name, span_of(name), false)) return STRATA_OK;
    if (d->used || !length_of(d->name)) mark_used_by(&s, i, d->formula);
  }
  return REFUSE(
      error, "no coefficient, rule, curve or quantity uses %s, so its values would all give one row", name);
}
