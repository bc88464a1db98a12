/* Problem files; docs/options.md has the format. */
#include "io/problem_file.h"

#include "base/file.h"
#include "formula/token.h"

static const ptrdiff_t MAX_PROBLEM_FILE = 16 << 20;

typedef struct {
  char_list text[OPTION_COUNT]; /* terminated; unallocated where the file is silent */
  int line[OPTION_COUNT];
  option_id section; /* the option whose lines these are, or OPTION_COUNT among name = value */
  option_id last;    /* what an indented line would continue, or OPTION_COUNT */
} reading;

static void reading_free(reading *file) {
  for (int i = 0; i < OPTION_COUNT; i++) free(file->text[i].at);
}

static span without_comment(span line) {
  bool quoted = false;
  for (const char *c = line.begin; c < line.end; c++) {
    quoted ^= *c == '"';
    if (!quoted && (*c == ';' || *c == '#') && (c == line.begin || is_space(c[-1])))
      return (span){line.begin, c};
  }
  return line;
}

static strata_status append(reading *file, option_id id, const char *separator, span text) {
  char_list *value = &file->text[id];
  const ptrdiff_t length = (ptrdiff_t)span_length(text);
  if (!value->at || value->count + length + 2 > value->capacity)
    TRY(grow(&value->at, &value->capacity, value->count + length + 2, 1));
  if (value->count) value->at[value->count++] = *separator;
  memcpy(value->at + value->count, text.begin, (size_t)length);
  value->at[value->count += length] = '\0';
  file->last = id;
  return STRATA_OK;
}

static strata_status find_named(span name, option_id *id, strata_error *error) {
  char copy[100];
  format(copy, sizeof copy, "%.*s", SPAN_ARGUMENTS(span_trim(name)));
  return find_option(copy, id, error);
}

static strata_status read_section(reading *file, span line, strata_error *error) {
  if (line.end[-1] != ']') return REFUSE(error, "the ] of this section is missing");
  const span name = span_trim((span){line.begin + 1, line.end - 1});
  file->section = file->last = OPTION_COUNT;
  if (span_is(name, "problem") || span_is(name, "solver")) return STRATA_OK;
  if (find_named(name, &file->section, NULL) ||
      strata_option_at((int)file->section)->type != STRATA_OPTION_LINES)
    return REFUSE(
        error,
        "unknown section [%.*s]; the sections are problem, definitions, equations, boundary_conditions, "
        "curves, quantities and solver",
        SPAN_ARGUMENTS(name));
  if (!file->text[file->section].at) TRY(append(file, file->section, "\n", span_of("")));
  file->last = OPTION_COUNT;
  return STRATA_OK;
}

/* The first =, or NULL if that is part of a comparison. An equation may have comparisons before its own. */
static const char *find_equals(span line, bool of_equation) {
  for (const char *c = line.begin; c < line.end; c++) {
    if (*c != '=') continue;
    if (c > line.begin && !strchr("<>!=", c[-1]) && c[1] != '=') return c;
    if (!of_equation) break;
  }
  return NULL;
}

static strata_status read_option(reading *file, span line, const char *equals, int number,
                                 strata_error *error) {
  option_id id;
  TRY(find_named((span){line.begin, equals}, &id, error));
  const strata_option *option = strata_option_at((int)id);
  if (file->text[id].at && option->type != STRATA_OPTION_LINES)
    return REFUSE(error, "%s was already set in line %d", option->name, file->line[id]);
  span value = span_trim((span){equals + 1, line.end});
  const bool is_formula = option->type == STRATA_OPTION_FORMULA || option->type == STRATA_OPTION_LINES;
  if (!is_formula && span_length(value) >= 2 && *value.begin == '"' && value.end[-1] == '"')
    value = (span){value.begin + 1, value.end - 1};
  file->line[id] = number;
  return append(file, id, "\n", value);
}

static strata_status read_line(reading *file, span whole, int number, strata_error *error) {
  const span line = span_trim(without_comment(whole));
  if (line.begin == line.end) return STRATA_OK;
  const char *equals = find_equals(line, file->section == OPTION_EQUATIONS);
  const bool continues = !equals && line.begin > whole.begin && file->last != OPTION_COUNT;
  if (*line.begin == '[' && !(continues && memchr(line.begin, ',', span_length(line))))
    return read_section(file, line, error);
  if (continues) return append(file, file->last, " ", line);
  if (!equals) return REFUSE(error, "expected name = value, not '%.*s'", SPAN_ARGUMENTS(line));
  return file->section == OPTION_COUNT ? read_option(file, line, equals, number, error)
                                       : append(file, file->section, "\n", line);
}

static strata_status place_mesh(char_list *path, const char *folder) {
  if (!path->count || path->at[0] == '/' || !strncmp(path->at, BUILT_IN, strlen(BUILT_IN))) return STRATA_OK;
  SCOPED char_list relative = *path;
  *path = (char_list){0};
  TRY(APPEND(*path, folder, (ptrdiff_t)strlen(folder)));
  return APPEND(*path, relative.at, relative.count + 1);
}

strata_status problem_parse(strata_problem *problem, const char *text, const char *folder,
                            strata_error *error) {
  SCOPED_BY(reading_free) reading file = {.section = OPTION_COUNT, .last = OPTION_COUNT};
  SCOPED_BY(problem_release) strata_problem *fresh = NULL;
  int number = 0;
  for (span rest = span_of(text), line; span_next_line(&rest, &line);) {
    number++;
    TRY(locate(read_line(&file, line, number, error), error, "line %d", number));
  }
  TRY(place_mesh(&file.text[OPTION_MESH], folder));
  TRY(strata_problem_create(&fresh, error));
  for (int i = 0; i < OPTION_COUNT; i++)
    TRY(locate(strata_problem_set(fresh, strata_option_at(i)->name, file.text[i].at, error), error, "line %d",
               file.line[i]));
  for (int i = 0; i < OPTION_COUNT; i++) {
    if (!fresh->text[i]) continue;
    free(problem->text[i]);
    problem->text[i] = fresh->text[i];
    fresh->text[i] = NULL;
  }
  return STRATA_OK;
}

strata_status strata_problem_load(strata_problem *problem, const char *path, strata_error *error) {
  SCOPED char_list text = {0};
  const char *slash = strrchr(path, '/');
  SCOPED char *folder = copy_text(path, slash ? (size_t)(slash - path) + 1 : 0);
  TRY(conclude(folder ? read_file(path, MAX_PROBLEM_FILE, &text, error) : STRATA_NO_MEMORY, error));
  strata_status status = decode_text(&text, error);
  if (status == STRATA_OK) status = problem_parse(problem, text.at, folder, error);
  return conclude(locate(status, error, "%s", path), error);
}
