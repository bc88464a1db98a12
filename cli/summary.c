#include "summary.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_SIZE = 64 };

/* With room for a sign, so that the digits of a column line up. */
static void describe_quantity(const strata_run *run, int phase, const char *quantity, char text[TEXT_SIZE]) {
  *text = ' ';
  strata_run_describe_quantity(run, phase, quantity, text + 1, TEXT_SIZE - 1);
  if (text[1] == '-') memmove(text, text + 1, strlen(text));
}

static void print_row(const strata_run *run, int row, const char *goal) {
  static const struct {
    const char *name;
    int width, decimals;
    char style;
    bool of_phases, of_frames;
  } COLUMNS[] = {{"phase", 5, 0, 'f', true, true},
                 {"time", 13, 6, 'g', false, true},
                 {"steps", 8, 0, 'f', false, true},
                 {"unknowns", 10, 0, 'f', true, true},
                 {"error_estimate", 16, 3, 'e', true, false},
                 {"relative_estimate", 19, 2, 'e', false, true},
                 {"error_bound", 13, 3, 'e', true, false},
                 {"energy_error", 14, 3, 'e', true, false},
                 {"effectivity", 13, 2, 'f', true, true},
                 {"cycles", 8, 0, 'f', true, false},
                 {"seconds", 9, 3, 'f', true, true}};
  for (size_t i = 0; i < sizeof COLUMNS / sizeof *COLUMNS; i++) {
    if (!(strata_run_has_frames(run) ? COLUMNS[i].of_frames : COLUMNS[i].of_phases) ||
        isnan(strata_run_history(run, -1, COLUMNS[i].name)))
      continue;
    const double value = strata_run_history(run, row, COLUMNS[i].name);
    if (row < 0 || isnan(value))
      printf("%*s", COLUMNS[i].width, row < 0 ? COLUMNS[i].name : "-");
    else
      printf(COLUMNS[i].style == 'g'                                           ? "%*.*g"
             : COLUMNS[i].style == 'e' || (COLUMNS[i].decimals && value > 1e6) ? "%*.*e"
                                                                               : "%*.*f",
             COLUMNS[i].width, COLUMNS[i].decimals, value);
  }
  char text[TEXT_SIZE];
  if (goal && row >= 0) describe_quantity(run, row, goal, text);
  if (goal) printf(row < 0 ? "   %s" : "  %s", row < 0 ? goal : text);
  putchar('\n');
}

static bool is_quantity(const strata_run *run, const char *name) {
  for (int i = 0; strata_run_quantity(run, i); i++)
    if (!strcmp(strata_run_quantity(run, i), name)) return true;
  return false;
}

bool is_total(const char *column) { return !strcmp(column, "integral") || !strncmp(column, "flux_", 5); }

void print_summary(const strata_run *run, const strata_problem *problem) {
  const char *name, *goal = strata_problem_get(problem, "goal");
  const bool has_modes = !strcasecmp(strata_problem_get(problem, "analysis"), "modes");
  if (!is_quantity(run, goal))
    goal = has_modes || strata_run_has_frames(run) ? strata_run_quantity(run, 0) : NULL;
  for (int row = -1; row < strata_run_phase_count(run); row++) print_row(run, row, goal);
  putchar('\n');
  for (int i = 0; !has_modes && (name = strata_run_column(run, i)) && !is_quantity(run, name); i++)
    if (!strcmp(name, "energy_norm") || is_total(name))
      printf("%-11s % .10g\n", name, strata_run_history(run, -1, name));
  for (int i = 0; (name = strata_run_quantity(run, i)); i++) {
    char text[TEXT_SIZE];
    describe_quantity(run, -1, name, text);
    printf("%-11s %s\n", name, text);
  }
}
