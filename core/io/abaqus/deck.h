/* An input file and those that it includes, as one list of lines, and the fields of a line. */
#pragma once

#include "base/text.h"
#include "io/fetch.h"

/* Trimmed, and neither blank nor a comment. A keyword's line takes in those that continue it. */
typedef struct {
  span text;
  int file, number; /* file -1 is the main one */
} deck_line;

typedef struct {
  char *path, *text;
} included_file;

typedef struct {
  const char *path;
  file_fetcher fetch; /* or NULL */
  strata_error *error;
  LIST(deck_line) lines; /* the first is a keyword's, and an empty one follows the last */
  LIST(included_file) files;
  ptrdiff_t size; /* of all the text */
} input_deck;

/* The lines point into `bytes`. Those of *INCLUDE's file take its place, and those of INPUT= follow. */
strata_status deck_read(input_deck *deck, char_list *bytes);
void deck_free(input_deck *deck);

#define LINE_FAULT(deck, line, ...) \
  (explain((deck)->error, __VA_ARGS__), locate_line((deck), (line)), STRATA_BAD_INPUT)
void locate_line(const input_deck *deck, const deck_line *line);

static inline bool is_data(const deck_line *line) {
  return span_length(line->text) && *line->text.begin != '*';
}

/* Takes the text up to the next comma off `rest`, and trims it. */
span next_field(span *rest);
span without_quotes(span text);

/* Case and blanks do not count, in these and in the names of parameters. */
bool word_is(span text, const char *word);
bool keyword_is(const deck_line *line, const char *keyword);

/* The value of a keyword's parameter, whose name may be cut to three letters. It begins at NULL if the
 * parameter is not there. */
span parameter_of(const deck_line *line, const char *name);

/* The same for one that must have a value. */
strata_status need_parameter(const input_deck *deck, const deck_line *line, const char *name, span *value);

/* Refuses any other parameters. */
#define ALLOW_PARAMETERS(deck, line, ...) \
  allow_parameters((deck), (line), (const char *const[]){__VA_ARGS__, NULL})
strata_status allow_parameters(const input_deck *deck, const deck_line *line, const char *const *names);

/* The number of a node or an element, or -1 if the field is none. */
int parse_label(span field);

/* Reads up to `most` numbers, which must be all that `fields` has. Those that are blank or missing are 0. */
strata_status read_reals(const input_deck *deck, const deck_line *line, span fields, int most,
                         double *values);
