#include "io/scanner.h"

#include <limits.h>
#include <math.h>

enum { MAX_DIGITS = 18 }; /* so many always fit an int64_t */

strata_status scan_failed(scanner *s) {
  ptrdiff_t line = 1;
  for (const char *c = s->begin; c < s->at && c + 1 < s->end; c++) line += *c == '\n';
  s->status = s->binary ? locate(STRATA_BAD_INPUT, s->error, "line %td, byte %td", line, s->at - s->begin)
                        : locate(STRATA_BAD_INPUT, s->error, "line %td", line);
  return s->status;
}

static void skip_spaces(scanner *s) {
  while (s->at < s->end && is_space(*s->at)) s->at++;
}

span scan_line(scanner *s) {
  skip_spaces(s);
  span rest = {s->at, s->end}, line = rest;
  span_next_line(&rest, &line);
  s->at = rest.begin;
  return span_trim(line);
}

span scan_name(scanner *s) {
  const span text = scan_line(s);
  return span_length(text) >= 2 && *text.begin == '"' && text.end[-1] == '"'
             ? (span){text.begin + 1, text.end - 1}
             : text;
}

char scan_peek(scanner *s) {
  skip_spaces(s);
  return *s->at;
}

void scan_word(scanner *s) {
  skip_spaces(s);
  while (s->at < s->end && !is_space(*s->at)) s->at++;
}

/* Moves past a number that ends at `end`, or refuses the word there. */
static bool consume(scanner *s, const char *end, const char *expected) {
  if (end == s->at || (end < s->end && !is_space(*end))) {
    for (end = s->at; end != s->end && *end > ' ';) end++; /* ASCII only: the file may be binary */
    if (s->at == s->end) SCAN_FAULT(s, "the file ends too soon");
    SCAN_FAULT(s, "expected %s, not '%.*s'", expected, SPAN_ARGUMENTS(((span){s->at, end})));
    return false;
  }
  s->at = end;
  if (!s->binary) return true;
  while (s->at < s->end && (*s->at == ' ' || *s->at == '\r')) s->at++;
  s->at += s->at < s->end && *s->at == '\n';
  return true;
}

int64_t scan_text_integer(scanner *s) {
  if (s->status) return 0;
  skip_spaces(s);
  const char *digits = s->at + (*s->at == '-' || *s->at == '+'), *end = digits;
  int64_t value = 0;
  while (is_digit(*end) && end - digits < MAX_DIGITS) value = 10 * value + (*end++ - '0');
  if (*s->at == '-') value = -value;
  return consume(s, end == digits ? s->at : end, "a whole number") ? value : 0;
}

/* As printf writes them. Returns the end, or `at` if there is none. */
static const char *scan_non_finite(const scanner *s, double *value) {
  const char *word = s->at + (*s->at == '-');
  if (s->end - word < 3) return s->at;
  const bool infinite = span_is((span){word, word + 3}, "inf");
  *value = !infinite ? NAN : word == s->at ? INFINITY : -INFINITY;
  return infinite || span_is((span){word, word + 3}, "nan") ? word + 3 : s->at;
}

double scan_text_real(scanner *s) {
  if (s->status) return 0;
  skip_spaces(s);
  double value = 0;
  const char *end = scan_number(s->at, &value);
  if (end == s->at) end = scan_non_finite(s, &value);
  return consume(s, end, "a number") ? value : 0;
}

static uint64_t scan_bytes(scanner *s, int width) {
  if (s->end - s->at < width) SCAN_FAULT(s, "the file ends too soon");
  if (s->status) return 0;
  uint64_t bits = 0;
  for (int k = 0; k < width; k++) bits = bits << 8 | (unsigned char)s->at[s->swapped ? k : width - 1 - k];
  s->at += width;
  return bits;
}

int scan_int(scanner *s) {
  const int64_t value = s->binary ? (int32_t)scan_bytes(s, 4) : scan_text_integer(s);
  if (value >= -INT_MAX && value <= INT_MAX) return (int)value;
  SCAN_FAULT(s, "%lld does not fit 32 bits", (long long)value);
  return 0;
}

int64_t scan_size(scanner *s) {
  return s->binary ? (int64_t)scan_bytes(s, s->size_width) : scan_text_integer(s);
}

int64_t scan_tag(scanner *s) {
  return s->binary ? (int64_t)scan_bytes(s, s->tag_width) : scan_text_integer(s);
}

double scan_real(scanner *s) {
  if (!s->binary) return scan_text_real(s);
  const uint64_t bits = scan_bytes(s, 8);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

int scan_fits(scanner *s, int64_t count) {
  /* No item is shorter than a digit and a space. */
  if (count >= 0 && count <= (s->end - s->at) / 2 && count <= INT_MAX) return (int)count;
  SCAN_FAULT(s, "the count %lld does not fit the rest of the file", (long long)count);
  return 0;
}
