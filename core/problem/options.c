#include "problem/options.h"

#include "adapt/marking.h"
#include "base/text.h"
#include "mesh/division.h"

#define WORD(index, ...) word_at((index), (const char *const[]){__VA_ARGS__, NULL})

static const char *word_at(int index, const char *const *words) {
  for (; *words && index != 0; index--) words++;
  return *words;
}

static const char *merge_choice(int index) { return WORD(index, "auto", "on", "off"); }
static const char *solver_choice(int index) { return WORD(index, "multigrid", "direct"); }
static const char *division_choice(int index) { return division_at(index) ? division_at(index)->name : NULL; }
static const char *indicator_choice(int index) {
  return indicator_at(index) ? indicator_at(index)->name : NULL;
}
static const char *marking_choice(int index) { return marking_at(index) ? marking_at(index)->name : NULL; }

static const strata_option OPTIONS[OPTION_COUNT] = {
    [OPTION_MESH] = {"mesh", STRATA_OPTION_PATH, "",
                     .help = "The mesh file. In a problem file it is relative to that file."},
    [OPTION_DIFFUSION] = {"diffusion", STRATA_OPTION_FORMULA, "1",
                          .help = "K in -div(K grad u) + c u = f, or its xx entry."},
    [OPTION_DIFFUSION_Y] = {"diffusion_y", STRATA_OPTION_FORMULA, "",
                            .help = "The yy entry of K. If empty, the same as diffusion."},
    [OPTION_DIFFUSION_XY] = {"diffusion_xy", STRATA_OPTION_FORMULA, "0", .help = "The xy entry of K."},
    [OPTION_REACTION] = {"reaction", STRATA_OPTION_FORMULA, "0", .help = "The coefficient c."},
    [OPTION_SOURCE_TERM] = {"source_term", STRATA_OPTION_FORMULA, "1",
                            .help = "The source f, or auto to derive it from exact_solution."},
    [OPTION_EXACT_SOLUTION] = {"exact_solution", STRATA_OPTION_FORMULA, "",
                               .help = "Gives the true errors. Other formulas can call it exact."},
    [OPTION_MEASURE_ERRORS] = {"measure_errors", STRATA_OPTION_SWITCH, "on",
                               .help = "Off skips the true errors, which can cost more than the solve."},
    [OPTION_DEFINITIONS] = {"definitions", STRATA_OPTION_LINES, "",
                            .help = "Lines of name = formula, for use in later formulas."},
    [OPTION_BOUNDARY_CONDITIONS] =
        {"boundary_conditions", STRATA_OPTION_LINES, "u = 0",
         .help = "Lines of u = formula or flux = formula, each perhaps followed by: on condition."},
    [OPTION_INTERPOLATE] =
        {"interpolate", STRATA_OPTION_FORMULA, "",
         .help = "Adapt the mesh to this formula or point array, in place of solving the equation."},
    [OPTION_DEGREE] = {"degree", STRATA_OPTION_INTEGER, "2", 1, MAX_DEGREE,
                       .help = "The polynomial degree of the triangles."},
    [OPTION_MAX_UNKNOWNS] = {"max_unknowns", STRATA_OPTION_INTEGER, "20000", 1, 2e8,
                             .help = "Stop at the first phase that has this many nodes."},
    [OPTION_TOLERANCE] =
        {"tolerance", STRATA_OPTION_REAL, "0", 0, 1,
         .help = "Stop at the first phase with error_estimate <= tolerance * energy_norm. 0 is off."},
    [OPTION_MAX_PHASES] = {"max_phases", STRATA_OPTION_INTEGER, "2000", 1, 1e6,
                           .help = "Stop after this many phases, the start mesh among them."},
    [OPTION_GROWTH] = {"growth", STRATA_OPTION_REAL, "2", 1.01, 100,
                       .help = "The nodes of a phase over those of the one before."},
    [OPTION_MERGE_POINTS] =
        {"merge_points", STRATA_OPTION_CHOICE, "auto", .choice = merge_choice,
         .help =
             "Whether points at one place are one. auto merges only a soup in which no cells share an edge."},
    [OPTION_REMESH] = {"remesh", STRATA_OPTION_SWITCH, "off",
                       .help = "Keep boundaries, regions and named lines, and mesh the inside anew."},
    [OPTION_SOLVER] = {"solver", STRATA_OPTION_CHOICE, "multigrid", .choice = solver_choice,
                       .help = "How the linear systems are solved."},
    [OPTION_CYCLES] =
        {"cycles", STRATA_OPTION_INTEGER, "0", 0, 1000,
         .help =
             "Exactly this many plain V-cycles in each phase. 0 accelerates them by CG and stops by itself."},
    [OPTION_DIVISION] = {"division", STRATA_OPTION_CHOICE, "newest_vertex", .choice = division_choice,
                         .help = "How a triangle is divided."},
    [OPTION_INDICATOR] = {"indicator", STRATA_OPTION_CHOICE, "hierarchical", .choice = indicator_choice,
                          .help = "How a triangle's error is judged."},
    [OPTION_NORM] = {"norm", STRATA_OPTION_REAL, "2", 0.05, 1e6,
                     .help = "The p of the norm L_p in which the indicator storti estimates the error."},
    [OPTION_MARKING] = {"marking", STRATA_OPTION_CHOICE, "growth", .choice = marking_choice,
                        .help = "Which triangles a phase divides."},
    [OPTION_THRESHOLD] = {"threshold", STRATA_OPTION_REAL, "0", 0, 1,
                          .help = "The marking threshold divides above this share of the largest indicator. "
                                  "0 is the share that one division leaves."},
    [OPTION_BULK_FRACTION] =
        {"bulk_fraction", STRATA_OPTION_REAL, "0.5", 0.01, 1,
         .help = "The marking bulk divides the triangles that hold this share of the squared error."},
    [OPTION_THREADS] = {"threads", STRATA_OPTION_INTEGER, "0", 0, 1024,
                        .help = "How many threads to use; 0 is all. Results do not depend on it."},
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
  suggestion guess = {.word = span_of(name)};
  for (*id = 0; *id < OPTION_COUNT; ++*id) {
    if (same_letters(name, OPTIONS[*id].name)) return STRATA_OK;
    suggest(&guess, OPTIONS[*id].name);
  }
  if (guess.best)
    return REFUSE(error, "unknown option '%.*s': did you mean %s?", SPAN_ARGUMENTS(guess.word), guess.best);
  char offer[600] = "";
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
