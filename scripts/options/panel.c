/* usage: write_panel Solve|Gallery <template.xml >proxy.xml
 *
 * Copies a proxy's XML, with the properties of the panel's options in place of these lines:
 *
 *     <Options before="GROUP"/>    the groups before that one
 *     <Options/>                   the remaining groups
 *
 * A property stands for the option that its initial_string names. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "table.h"

/* Prints `text`, escaped, between two pieces of XML. */
static void print_between(const char *before, const char *text, const char *after) {
  fputs(before, stdout);
  for (; *text; text++) printf(strchr("<>&\"\n", *text) ? "&#%d;" : "%c", *text);
  fputs(after, stdout);
}

static void print_name(const char *attribute, const strata_option *option) {
  printf(" %s=\"", attribute);
  for (const char *c = option->label; *c; c++)
    if (*c != ' ') putchar(*c);
  putchar('"');
}

static void print_domain(const strata_option *option) {
  switch (option->type) {
    case STRATA_OPTION_FORMULA:
    case STRATA_OPTION_LINES: break;
    case STRATA_OPTION_PATH: puts("  <FileListDomain name=\"files\"/>"); break;
    case STRATA_OPTION_SWITCH: puts("  <BooleanDomain name=\"bool\"/>"); break;
    case STRATA_OPTION_INTEGER:
    case STRATA_OPTION_REAL:
      printf("  <%sRangeDomain name=\"range\" min=\"%.15g\"",
             option->type == STRATA_OPTION_REAL ? "Double" : "Int", option->minimum);
      if (option->slider) printf(" max=\"%.15g\"", option->maximum); /* any maximum makes a slider */
      puts("/>");
      break;
    case STRATA_OPTION_CHOICE:
      puts("  <StringListDomain name=\"choices\">");
      for (int i = 0; option->choice(i); i++)
        print_between("    <String value=\"", option->choice(i), "\"/>\n");
      puts("  </StringListDomain>");
  }
}

/* The choice in this panel that decides whether the option is shown, or NULL. */
static const strata_option *deciding_choice(const strata_option *option, int panel) {
  const strata_option *choice;
  for (int i = 0; option->shown_if && (choice = strata_option_at(i)); i++)
    if (choice->panels & panel && !strcmp(choice->name, option->shown_if)) return choice;
  return NULL;
}

static void print_hints(const strata_option *option, int panel) {
  puts("  <Hints>");
  if (option->type == STRATA_OPTION_LINES) puts("    <Widget type=\"multi_line\"/>");
  if (option->placeholder)
    print_between("    <PlaceholderText>", option->placeholder, "</PlaceholderText>\n");
  const strata_option *choice = deciding_choice(option, panel);
  if (choice) {
    printf("    <PropertyWidgetDecorator type=\"GenericDecorator\" mode=\"visibility\"");
    print_name("property", choice);
    print_between(" values=\"", option->shown_for, "\"/>\n");
  }
  puts("  </Hints>");
}

static void print_property(const strata_option *option, int panel) {
  const bool is_switch = option->type == STRATA_OPTION_SWITCH, is_real = option->type == STRATA_OPTION_REAL,
             is_number = is_switch || is_real || option->type == STRATA_OPTION_INTEGER;
  const char *kind = is_real ? "Double" : is_number ? "Int" : "String", *value = option->default_value;
  if (is_switch) value = strcmp(value, "on") == 0 ? "1" : "0";
  printf("<%sVectorProperty", kind);
  print_name("name", option);
  printf(" label=\"%s\" command=\"%s\" initial_string=\"%s\" panel_visibility=\"%s\"", option->label,
         is_number ? "SetNumber" : "SetOption", option->name, option->advanced ? "advanced" : "default");
  print_between(" number_of_elements=\"1\" default_values=\"", value, "\">\n");
  print_domain(option);
  print_between("  <Documentation>", option->help, " ");
  print_between("Example: ", option->example, ".</Documentation>\n");
  print_hints(option, panel);
  printf("</%sVectorProperty>\n", kind);
  print_between("<PropertyGroup label=\"", option->group, "\"><Property");
  print_name("name", option);
  puts("/></PropertyGroup>");
}

int main(int count, char **words) {
  if (count != 2) return 2;
  const int panel = strcmp(words[1], "Gallery") == 0 ? STRATA_PANEL_GALLERY : STRATA_PANEL_FILTER;
  char line[4096];
  for (int position = 0; fgets(line, sizeof line, stdin);) {
    if (!strstr(line, "<Options")) {
      fputs(line, stdout);
      continue;
    }
    char before[256] = "";
    sscanf(line, " <Options before=\"%255[^\"]", before);
    const strata_option *option;
    for (; (option = option_shown_at(position)) && strcmp(option->group, before) != 0; position++)
      if (option->panels & panel) print_property(option, panel);
  }
  return fflush(stdout) != 0 || ferror(stdout);
}
