#include "problem/options.h"

#include "adapt/hp_strategy.h"
#include "base/text.h"
#include "general/indicator.h"
#include "mesh/division.h"

#define WORD(index, ...) word_at((index), (const char *const[]){__VA_ARGS__, NULL})

static const char *word_at(int index, const char *const *words) {
  for (; *words && index != 0; index--) words++;
  return *words;
}

static const char *auto_choice(int index) { return WORD(index, "auto", "on", "off"); }
static const char *coordinates_choice(int index) { return WORD(index, "planar", "axisymmetric"); }
static const char *physics_choice(int index) { return WORD(index, "scalar", "elasticity"); }
static const char *analysis_choice(int index) { return WORD(index, "steady", "transient", "modes"); }
static const char *plane_choice(int index) { return WORD(index, "stress", "strain"); }
static const char *curved_choice(int index) { return WORD(index, "auto", "fit", "off"); }
static const char *solver_choice(int index) { return WORD(index, "multigrid", "direct"); }
static const char *discretization_choice(int index) { return WORD(index, "auto", "nested", "general"); }
static const char *adaptivity_choice(int index) { return WORD(index, "h", "hp"); }
static const char *hp_choice(int index) { return hp_strategy_at(index) ? hp_strategy_at(index)->name : NULL; }
static const char *division_choice(int index) { return division_at(index) ? division_at(index)->name : NULL; }
static const char *indicator_choice(int index) {
  return indicator_at(index) ? indicator_at(index)->name : NULL;
}
static const char *marking_choice(int index) { return marking_at(index) ? marking_at(index)->name : NULL; }

#define PHYSICS "Kind of problem"
#define EQUATION "Equation: -div(K grad u) + b.grad u + c u = f"
#define SOLID "Material and forces"
#define SYSTEM "System of equations"
#define TIME "Time and modes"
#define FORMULAS "Other formulas"
#define BOUNDARY "Boundary conditions"
#define SHAPE "Shape"
#define NO_EQUATION "Without an equation"
#define QUANTITIES "Quantities"
#define ACCURACY "Accuracy"
#define STRATEGY "Strategy"
#define START_MESH "Start mesh"

/* The gallery's panel overrides its problem with each value that is not the default. */
#define FILTER STRATA_PANEL_FILTER
#define BOTH (STRATA_PANEL_FILTER | STRATA_PANEL_GALLERY)

/* Two rows with one index, or a gap, do not compile. */
#pragma GCC diagnostic error "-Woverride-init"
static const strata_option OPTIONS[OPTION_COUNT] = {
#define OPTION(id, index, name, type, ...) \
  [id] = {name, STRATA_OPTION_##type, __VA_ARGS__, .position = ROW_OF_##id},
#include "problem/options.def"
#undef OPTION
};

const strata_option *strata_option_at(int index) {
  return index >= 0 && index < OPTION_COUNT ? &OPTIONS[index] : NULL;
}

static bool same_letters(const char *a, const char *b) {
  for (;; a++, b++) {
    a += strspn(a, "_- ");
    b += strspn(b, "_- ");
    if (!*a || to_lower(*a) != to_lower(*b)) return *a == *b;
  }
}

strata_status find_option(const char *name, option_id *id, strata_error *error) {
  if (!name) return REFUSE(error, "the option's name is missing");
  for (*id = 0; *id < OPTION_COUNT; ++*id)
    if (same_letters(name, OPTIONS[*id].name)) return STRATA_OK;
  suggestion guess = {.word = span_of(name)};
  for (int i = 0; i < OPTION_COUNT; i++) suggest(&guess, OPTIONS[i].name);
  if (guess.best)
    return REFUSE(error, "unknown option '%.*s': did you mean %s?", SPAN_ARGUMENTS(guess.word), guess.best);
  char offer[900] = "";
  for (int i = 0; i < OPTION_COUNT; i++) list_word(offer, sizeof offer, OPTIONS[i].name);
  return REFUSE(error, "unknown option '%.*s'; the options are %s", SPAN_ARGUMENTS(guess.word), offer);
}

static strata_status parse_number(const strata_option *option, span text, double *value,
                                  strata_error *error) {
  const bool whole = option->type == STRATA_OPTION_INTEGER;
  const char *end = scan_number(text.begin, value);
  if (end > text.begin && end == text.end && *value >= option->minimum && *value <= option->maximum &&
      (!whole || *value == floor(*value)))
    return STRATA_OK;
  return REFUSE(error, "%s must be a %snumber from %.10g to %.10g, not '%.*s'%s", option->name,
                whole ? "whole " : "", option->minimum, option->maximum, SPAN_ARGUMENTS(text),
                *end != ',' ? ""
                : whole     ? " (leave out the comma)"
                            : " (numbers take a decimal point)");
}

/* The index of a word for off (even) or on (odd), or -1. */
static int switch_word(span text) {
  static const char *const WORDS[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};
  for (int i = 0; i < COUNT_OF(WORDS); i++)
    if (span_is(text, WORDS[i])) return i;
  return -1;
}

static strata_status parse_choice(const strata_option *option, span text, double *value,
                                  strata_error *error) {
  char offer[400] = "";
  for (int i = 0; option->choice(i); i++) {
    *value = i;
    if (span_is(text, option->choice(i))) return STRATA_OK;
    list_word(offer, sizeof offer, option->choice(i));
  }
  return REFUSE(error, "%s must be one of %s, not '%.*s'", option->name, offer, SPAN_ARGUMENTS(text));
}

strata_status parse_option(option_id id, const char *text, double *value, strata_error *error) {
  const strata_option *option = &OPTIONS[id];
  const span word = span_trim(span_of(text));
  *value = 0;
  switch (option->type) {
    case STRATA_OPTION_INTEGER:
    case STRATA_OPTION_REAL: return parse_number(option, word, value, error);
    case STRATA_OPTION_CHOICE: return parse_choice(option, word, value, error);
    case STRATA_OPTION_SWITCH:
      *value = switch_word(word) % 2;
      return *value >= 0
                 ? STRATA_OK
                 : REFUSE(error, "%s must be on or off, not '%.*s'", option->name, SPAN_ARGUMENTS(word));
    default: return STRATA_OK;
  }
}
