/* The numbers of a Gmsh or Medit file, as text or binary. After the first fault everything reads as zero. */
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef struct {
  const char *begin, *at, *end;
  bool binary, swapped;
  int size_width, tag_width; /* in a binary file: of counts, and of the tags of nodes and elements */
  strata_status status;
  strata_error *error;
} scanner;

/* Records the first fault, with its line. */
#define SCAN_FAULT(s, ...) ((s)->status ? (s)->status : (explain((s)->error, __VA_ARGS__), scan_failed(s)))
strata_status scan_failed(scanner *s);

/* The rest of the line, or the next that is not blank, trimmed; empty at the end of the file. */
span scan_line(scanner *s);

/* The same without the quotes around it. */
span scan_name(scanner *s);

/* The first character of the next word of text, or 0. The second moves past that word. */
char scan_peek(scanner *s);
void scan_word(scanner *s);

/* Text in any file. The last number of a line takes the line's end with it, since binary data may follow. */
int64_t scan_text_integer(scanner *s);
double scan_text_real(scanner *s);

/* Text or binary, as the file is. */
int scan_int(scanner *s);
int64_t scan_size(scanner *s);
int64_t scan_tag(scanner *s);
double scan_real(scanner *s);

/* Checks that so many items can be in the rest of the file. */
int scan_fits(scanner *s, int64_t count);
