#include "arguments.h"

/* A flag is suggested for a mistyped one that starts with at least so many of its letters. */
enum { SHORTEST_PREFIX = 3 };

/* For a terminal of 80 columns: the width of indented help, and that after which a list of choices wraps. */
enum { HELP_WIDTH = 72, CHOICES_WIDTH = 45 };

/* `flag` is without its dashes, and ends at '=' or the end. */
static bool flag_is(const char *flag, const char *name) {
  for (; *name; flag++, name++)
    if (*flag != *name && !(*flag == '-' && *name == '_')) return false;
  return !*flag || *flag == '=';
}

int option_count(void) {
  int count = 0;
  while (strata_option_at(count)) count++;
  return count;
}

int option_of_flag(const char *flag) {
  int index = option_count() - 1;
  while (index >= 0 && !flag_is(flag, strata_option_at(index)->name)) index--;
  return index;
}

static size_t shared_start(const char *flag, const char *name) {
  size_t length = 0;
  while (name[length] && (flag[length] == name[length] || (flag[length] == '-' && name[length] == '_')))
    length++;
  return length;
}

static void spell_flag(char *flag, size_t size, const char *name) {
  snprintf(flag, size, "--%s", name);
  for (char *c = flag; (c = strchr(c, '_'));) *c = '-';
}

static strata_status refuse_flag(const char *word, strata_error *error) {
  const char *flag = word + strspn(word, "-"), *best = "";
  for (int i = 0; strata_option_at(i); i++)
    if (shared_start(flag, strata_option_at(i)->name) > shared_start(flag, best))
      best = strata_option_at(i)->name;
  if (shared_start(flag, best) < SHORTEST_PREFIX) return REFUSE(error, "unknown flag %s", word);
  char likely[64];
  spell_flag(likely, sizeof likely, best);
  return REFUSE(error, "unknown flag %s; did you mean %s?", word, likely);
}

/* A repeated flag adds a line where the option has lines, and otherwise replaces the value. */
static strata_status keep_value(arguments *given, int index, const char *value, strata_error *error) {
  char *old = given->values[index], *text;
  const bool adds = old && strata_option_at(index)->type == STRATA_OPTION_LINES;
  TRY(enough_memory(asprintf(&text, "%s%s%s", adds ? old : "", adds ? "\n" : "", value) >= 0, error));
  free(old);
  given->values[index] = text;
  return STRATA_OK;
}

/* Takes the flag at words[0], and advances `used` if its value is the next word. */
static strata_status take_flag(arguments *given, char **words, int *used, strata_error *error) {
  const char *flag = words[0] + 2, *equals = strchr(flag, '=');
  const char **own = flag_is(flag, "output")    ? &given->output
                     : flag_is(flag, "csv")     ? &given->csv
                     : flag_is(flag, "rank_by") ? &given->rank_by
                     : flag_is(flag, "vary")    ? &given->varied[given->varied_count++]
                                                : NULL;
  const int index = option_of_flag(flag);
  if (words[0][1] != '-' || (!own && index < 0)) return refuse_flag(words[0], error);
  const char *value = equals ? equals + 1 : NULL;
  if (!value && words[1] && strncmp(words[1], "--", 2) != 0) {
    value = words[1];
    ++*used;
  }
  if (!value && index >= 0 && strata_option_at(index)->type == STRATA_OPTION_SWITCH) value = "on";
  if (!value || (own && !*value)) return REFUSE(error, "%s needs a value", words[0]);
  if (!own) return keep_value(given, index, value, error);
  *own = value;
  return STRATA_OK;
}

strata_status arguments_parse(arguments *given, int count, char **words, strata_error *error) {
  TRY(ALLOCATE(given->values, option_count(), error));
  TRY(ALLOCATE(given->varied, count, error));
  given->command = words[0];
  for (int i = 1; i < count; i++) {
    if (!strcmp(words[i], "--help") || !strcmp(words[i], "-h"))
      given->help = true;
    else if (!strcmp(words[i], "--quiet") || !strcmp(words[i], "-q"))
      given->quiet = true;
    else if (!strcmp(words[i], "--resume"))
      given->resume = true;
    else if (!strcmp(words[i], "--overwrite"))
      given->overwrite = true;
    else if (words[i][0] == '-' && words[i][1])
      TRY(take_flag(given, words + i, &i, error));
    else if (given->problem)
      return REFUSE(error, "both %s and %s name a problem; put quotes round a formula", given->problem,
                    words[i]);
    else
      given->problem = words[i];
  }
  if (given->help || given->problem || given->values[option_of_flag("mesh")]) return STRATA_OK;
  return REFUSE(error, "%s needs a gallery name, a problem file or --mesh", given->command);
}

void arguments_free(arguments *given) {
  for (int i = 0; given->values && i < option_count(); i++) free(given->values[i]);
  free(given->values);
  free(given->varied);
}

static void print_wrapped(FILE *out, const char *text) {
  while (*text) {
    const char *space = strlen(text) > HELP_WIDTH ? memrchr(text, ' ', HELP_WIDTH) : NULL;
    const int length = space ? (int)(space - text) : (int)strlen(text);
    fprintf(out, "        %.*s\n", length, text);
    text += length + (space != NULL);
  }
}

static void print_option(FILE *out, const strata_option *option) {
  static const char *const VALUES[] = {
      [STRATA_OPTION_FORMULA] = "FORMULA", [STRATA_OPTION_LINES] = "LINE", [STRATA_OPTION_PATH] = "FILE",
      [STRATA_OPTION_INTEGER] = "N",       [STRATA_OPTION_REAL] = "X",     [STRATA_OPTION_SWITCH] = "on|off",
      [STRATA_OPTION_CHOICE] = ""};
  char flag[64];
  spell_flag(flag, sizeof flag, option->name);
  fprintf(out, "  %s %s", flag, VALUES[option->type]);
  for (int i = 0, width = 0; option->type == STRATA_OPTION_CHOICE && option->choice(i); i++) {
    if (width > CHOICES_WIDTH) width = fprintf(out, "\n    ");
    width += fprintf(out, "%s%s", i ? "|" : "", option->choice(i));
  }
  if (option->type == STRATA_OPTION_LINES) fputs("  (repeat for more lines)", out);
  if (*option->default_value) fprintf(out, "  (default: %s)", option->default_value);
  fputc('\n', out);
  print_wrapped(out, option->help);
}

void print_help(FILE *out) {
  fputs(
      "Solves -div(K grad u) + b.grad u + c u = f, elasticity or a system of equations\n"
      "on a flat shape or a surface with adaptive finite elements: at rest, in time, or\nfor its modes.\n\n"
      "usage: strata solve [GALLERY-NAME | PROBLEM-FILE | MESH-FILE] [FLAGS]\n"
      "       strata compare PROBLEM [FLAGS]\n"
      "       strata sweep PROBLEM --vary NAME=VALUES [FLAGS]\n"
      "       strata gallery\n"
      "       strata --version\n\n"
      "examples:\n"
      "  strata solve lshape --degree 3 --tolerance 1e-6 --output lshape.pvd\n"
      "  strata solve plate.ini --csv -\n"
      "  strata solve part.msh --physics elasticity --force-y -1 --output part.vtu\n"
      "  strata solve --mesh lake.poly --source-term 1 --output lake.vtu\n"
      "  strata solve wall.ini --analysis transient --end-time 3600 --output wall.pvd\n"
      "  strata solve lshape --analysis modes --adaptivity hp --tolerance 1e-10\n"
      "  strata compare toms7 --degree 1 --division newest_vertex,regular --indicator all\n"
      "  mpirun -np 8 strata sweep plate.ini --vary k=1,2 --vary h=5:25:5 --csv all.csv\n\n"
      "compare runs every combination of the values that its flags list, and ranks them.\n"
      "A number or a choice takes a list with commas; a choice also takes all. Without\n"
      "a list it compares the markings.\n\n"
      "sweep solves every combination of the varied values and writes a row for each,\n"
      "to --csv or to standard output. Under mpirun the ranks share the cases.\n"
      "  --vary NAME=VALUES  (repeat for more names)\n"
      "        a name in the formulas, or an option; and a list with commas of values\n"
      "        and ranges: FIRST:LAST:STEP, or 0:1:lin11 and 1:100:log5 by their count\n"
      "  --resume\n        keep the rows that the table has, and solve the other cases\n"
      "  --overwrite\n        replace a table that exists\n\n"
      "results:\n"
      "  --output FILE\n        the final phase as .vtu, or every phase as .pvd; a transient run\n        "
      "writes each frame as it is made\n"
      "  --csv FILE\n        the history, a row for each phase; - is standard output\n"
      "  --rank-by energy_error|max_error|error_estimate\n        the error that compare fits; by default "
      "the first that is known\n"
      "  --quiet\n        no progress, table or summary\n\n"
      "options, which override the problem's own:\n",
      out);
  for (int i = 0; strata_option_at(i); i++) print_option(out, strata_option_at(i));
}
