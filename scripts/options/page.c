/* Copies docs/options.md from standard input to standard output, with its tables made anew. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "table.h"

static const char BEGIN[] = "<!-- The build target options_page", END[] = "<!-- End of the tables";

static void print_values(const strata_option *option) {
  switch (option->type) {
    case STRATA_OPTION_FORMULA: printf("a formula"); break;
    case STRATA_OPTION_LINES: printf("lines"); break;
    case STRATA_OPTION_PATH: printf("a file"); break;
    case STRATA_OPTION_INTEGER: printf("%.0f, …, %.0f", option->minimum, option->maximum); break;
    case STRATA_OPTION_REAL: printf("%.15g to %.15g", option->minimum, option->maximum); break;
    case STRATA_OPTION_SWITCH: printf("`on`, `off`"); break;
    case STRATA_OPTION_CHOICE:
      for (int i = 0; option->choice(i); i++) printf("%s`%s`", i ? ", " : "", option->choice(i));
  }
}

static void print_row(const strata_option *option) {
  printf("| `%s` | ", option->name);
  printf(*option->default_value ? "`%s` | " : "none | ", option->default_value);
  print_values(option);
  printf(" | ");
  if (option->shown_if) {
    printf("For `%s` = `", option->shown_if);
    for (const char *c = option->shown_for; *c; c++) printf(*c == ' ' ? "` or `" : "%c", *c);
    printf("`. ");
  }
  for (const char *c = option->help; *c; c++) printf("%s%c", strchr("|*<", *c) ? "\\" : "", *c);
  printf(" |\n");
}

static void print_tables(void) {
  const char *group = "";
  const strata_option *option;
  for (int i = 0; (option = option_shown_at(i)); i++) {
    if (strcmp(group, option->group) != 0)
      printf("\n## %s\n\n| option | default | values | meaning |\n|---|---|---|---|\n", option->group);
    group = option->group;
    print_row(option);
  }
  printf("\n");
}

int main(void) {
  char line[4096];
  bool in_tables = false, written = false;
  while (fgets(line, sizeof line, stdin)) {
    if (in_tables && strstr(line, END)) {
      print_tables();
      in_tables = false;
      written = true;
    }
    if (!in_tables) fputs(line, stdout);
    if (strstr(line, BEGIN)) in_tables = true;
  }
  if (!written) fprintf(stderr, "the page needs a line with \"%s\", and then one with \"%s\"\n", BEGIN, END);
  return !written || fflush(stdout) != 0 || ferror(stdout);
}
