#include "io/abaqus/deck.h"

#include <limits.h>
#include <math.h>

#include "base/file.h"
#include "io/file_limits.h"

enum { SHORTEST_NAME = 3, LONGEST_NUMBER = 64 };

void deck_free(input_deck *deck) {
  EACH_ITEM (file, deck->files) {
    free(file->path);
    free(file->text);
  }
  free(deck->files.at);
  free(deck->lines.at);
}

static const char *path_of(const input_deck *deck, int file) {
  return file < 0 ? deck->path : deck->files.at[file].path;
}

void locate_line(const input_deck *deck, const deck_line *line) {
  locate(STRATA_BAD_INPUT, deck->error, "line %d%s%s", line->number, line->file < 0 ? "" : " of ",
         line->file < 0 ? "" : path_of(deck, line->file));
}

span next_field(span *rest) {
  span field = {rest->begin, rest->begin};
  for (bool quoted = false; field.end < rest->end && (quoted || *field.end != ','); field.end++)
    quoted ^= *field.end == '"';
  rest->begin = field.end + (field.end < rest->end);
  return span_trim(field);
}

span without_quotes(span text) {
  const bool quoted = span_length(text) >= 2 && *text.begin == '"' && text.end[-1] == '"';
  return quoted ? (span){text.begin + 1, text.end - 1} : text;
}

/* What is left of the word after the text, or NULL if it does not begin so. */
static const char *rest_of_word(span text, const char *word) {
  for (const char *c = text.begin; c < text.end; c++) {
    if (is_space(*c)) continue;
    word += *word == ' ';
    if (to_lower(*c) != to_lower(*word++)) return NULL;
  }
  return word;
}

bool word_is(span text, const char *word) {
  const char *rest = rest_of_word(text, word);
  return rest && !*rest;
}

bool keyword_is(const deck_line *line, const char *keyword) {
  span rest = line->text;
  return word_is(next_field(&rest), keyword);
}

/* Parts NAME=value. */
static bool is_parameter(span field, const char *name, span *value) {
  const char *sign = memchr(field.begin, '=', span_length(field));
  const char *rest = rest_of_word((span){field.begin, sign ? sign : field.end}, name);
  *value = without_quotes(span_trim((span){sign ? sign + 1 : field.end, field.end}));
  return rest && rest - name >= SHORTEST_NAME;
}

span parameter_of(const deck_line *line, const char *name) {
  span rest = line->text, value;
  while (span_length(rest))
    if (is_parameter(next_field(&rest), name, &value)) return value;
  return (span){NULL, NULL};
}

strata_status need_parameter(const input_deck *deck, const deck_line *line, const char *name, span *value) {
  span rest = line->text;
  const span keyword = next_field(&rest);
  *value = parameter_of(line, name);
  if (value->begin && span_length(*value)) return STRATA_OK;
  return LINE_FAULT(deck, line, "%.*s needs %s=", SPAN_ARGUMENTS(keyword), name);
}

strata_status allow_parameters(const input_deck *deck, const deck_line *line, const char *const *names) {
  span rest = line->text, value;
  const span keyword = next_field(&rest);
  while (span_length(rest)) {
    const span field = next_field(&rest);
    const char *const *name = names;
    while (*name && !is_parameter(field, *name, &value)) name++;
    if (!*name && span_length(field))
      return LINE_FAULT(deck, line, "%.*s cannot be read with '%.*s'", SPAN_ARGUMENTS(keyword),
                        SPAN_ARGUMENTS(field));
  }
  return STRATA_OK;
}

int parse_label(span field) {
  int64_t label = 0;
  if (span_length(field) > 2 && !memcmp(field.end - 2, ".0", 2)) field.end -= 2; /* from meshio */
  for (const char *c = field.begin; c < field.end; c++) {
    label = 10 * label + (*c - '0');
    if (!is_digit(*c) || label > INT_MAX) return -1;
  }
  return span_length(field) ? (int)label : -1;
}

/* The exponent may have Fortran's D. */
static bool parse_real(span field, double *value) {
  char text[LONGEST_NUMBER + 1];
  size_t length = 0;
  for (const char *c = field.begin; c < field.end && length < LONGEST_NUMBER; c++)
    text[length++] = (char)(to_lower(*c) == 'd' ? 'e' : *c);
  text[length] = '\0';
  *value = 0;
  return (size_t)(scan_number(text, value) - text) == span_length(field) && isfinite(*value);
}

strata_status read_reals(const input_deck *deck, const deck_line *line, span fields, int most,
                         double *values) {
  for (int k = 0; k < most || span_length(fields); k += k < most) {
    const span field = next_field(&fields);
    if (k == most && span_length(field))
      return LINE_FAULT(deck, line, "'%.*s' has too many numbers", SPAN_ARGUMENTS(line->text));
    if (k < most && !parse_real(field, &values[k]))
      return LINE_FAULT(deck, line, "expected a number, not '%.*s'", SPAN_ARGUMENTS(field));
  }
  return STRATA_OK;
}

/* Abaqus looks beside the main file. People also write names as seen from the file that has them. */
static strata_status fetch_beside(input_deck *deck, int file, span name, included_file *found,
                                  char_list *bytes) {
  const char *from = path_of(deck, file), *slash = strrchr(from, '/');
  const size_t folder = slash && *name.begin != '/' ? (size_t)(slash + 1 - from) : 0;
  free(found->path);
  TRY(ALLOCATE(found->path, (ptrdiff_t)(folder + span_length(name) + 1)));
  char *out = mempcpy(found->path, from, folder);
  for (const char *c = name.begin; c < name.end; c++) *out++ = (char)(*c == '\\' ? '/' : *c);
  return deck->fetch ? deck->fetch(found->path, bytes, deck->error) : STRATA_OK;
}

static strata_status add_lines(input_deck *deck, span text, int file, int depth);

static strata_status include(input_deck *deck, deck_line line, int depth) {
  span name;
  TRY(need_parameter(deck, &line, "INPUT", &name));
  if (depth == MAX_INCLUDE_DEPTH)
    return LINE_FAULT(deck, &line, "files are included %d deep: does one include itself?", depth);
  if (deck->files.count == MAX_INCLUDED_FILES)
    return LINE_FAULT(deck, &line, "more than the limit of %d included files", MAX_INCLUDED_FILES);
  SCOPED char_list bytes = {0};
  TRY(PUSH(deck->files, (included_file){0}));
  included_file *file = &deck->files.at[deck->files.count - 1];
  strata_status status = fetch_beside(deck, -1, name, file, &bytes);
  if (!status && !bytes.at && line.file >= 0) status = fetch_beside(deck, line.file, name, file, &bytes);
  if (status == STRATA_BAD_INPUT) locate_line(deck, &line);
  TRY(status);
  if (!bytes.at) return LINE_FAULT(deck, &line, "there is no file %s to include", file->path);
  TRY(locate(decode_text(&bytes, deck->error), deck->error, "%s", file->path));
  if ((deck->size += bytes.count) > MAX_MESH_FILE)
    return LINE_FAULT(deck, &line, "the files pass the limit of %td MiB", MAX_MESH_FILE >> 20);
  file->text = bytes.at;
  bytes.at = NULL;
  return add_lines(deck, (span){file->text, file->text + bytes.count}, (int)deck->files.count - 1, depth + 1);
}

/* A comma at the end of a keyword's line may also be a stray one, with data after it. */
static bool continues(const deck_line *last, span text) {
  static const char *const FLAGS[] = {"GENERATE", "INTERNAL", "UNSORTED"};
  if (last->text.end[-1] != ',' || *text.begin == '*') return false;
  if (memchr(last->text.end, '*', (size_t)(text.begin - last->text.end))) return false;
  const span field = next_field(&text);
  for (int i = 0; i < COUNT_OF(FLAGS); i++)
    if (span_is(field, FLAGS[i])) return true;
  return memchr(field.begin, '=', span_length(field));
}

static bool may_have_input(const deck_line *line) {
  static const char *const KEYWORDS[] = {"*NODE", "*ELEMENT", "*NSET", "*ELSET", "*SURFACE"};
  for (int i = 0; i < COUNT_OF(KEYWORDS); i++)
    if (keyword_is(line, KEYWORDS[i])) return true;
  return false;
}

/* Once the last line is complete. */
static strata_status follow_input(input_deck *deck, int depth) {
  const deck_line last = deck->lines.at[deck->lines.count - 1];
  if (keyword_is(&last, "*INCLUDE"))
    deck->lines.count--;
  else if (!may_have_input(&last) || !parameter_of(&last, "INPUT").begin)
    return STRATA_OK;
  return include(deck, last, depth);
}

static strata_status add_lines(input_deck *deck, span text, int file, int depth) {
  bool open = false; /* the last line is a keyword's, and may go on */
  int number = 0;
  for (span row; span_next_line(&text, &row);) {
    const deck_line line = {span_trim(row), file, number += number < INT_MAX};
    if (!span_length(line.text) || !strncmp(line.text.begin, "**", 2)) continue;
    if (open && continues(&deck->lines.at[deck->lines.count - 1], line.text)) {
      deck->lines.at[deck->lines.count - 1].text.end = line.text.end;
      continue;
    }
    if (open) TRY(follow_input(deck, depth));
    open = !is_data(&line);
    if (open || deck->lines.count)
      TRY(PUSH(deck->lines, line));
    else if (is_digit(*line.text.begin))
      return LINE_FAULT(deck, &line, "numbers come before the first keyword, such as *NODE");
  }
  return open ? follow_input(deck, depth) : STRATA_OK;
}

strata_status deck_read(input_deck *deck, char_list *bytes) {
  TRY(decode_text(bytes, deck->error));
  deck->size = bytes->count;
  TRY(add_lines(deck, (span){bytes->at, bytes->at + bytes->count}, -1, 0));
  return PUSH(deck->lines, (deck_line){span_of(""), -1, 0});
}
