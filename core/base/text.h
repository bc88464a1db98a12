/* Spans of text, numbers in any locale, and suggestions for misspelt words. */
#pragma once

#include "base/report.h"

/* A stretch of text that need not be terminated. */
typedef struct {
  const char *begin, *end;
} span;

/* For "%.*s", cut to a length that suits a message. */
#define SPAN_ARGUMENTS(text) span_shown_length(text), (text).begin
int span_shown_length(span text);

static inline span span_of(const char *text) { return (span){text, text + strlen(text)}; }
static inline size_t span_length(span text) { return (size_t)(text.end - text.begin); }
static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline char to_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }

span span_trim(span text);

/* Takes the first line off `rest`. False when nothing is left. */
bool span_next_line(span *rest, span *line);

/* Equal but for the case of ASCII letters. */
bool span_is(span text, const char *word);
bool has_extension(const char *path, const char *extension);

/* Reads a decimal number at `text` and returns its end, or `text` if there is none. */
const char *scan_number(const char *text, double *value);

/* Keeps the candidate that is the likeliest meaning of a misspelt word. */
typedef struct {
  span word;
  const char *best; /* NULL while none is close */
  int distance;
} suggestion;
void suggest(suggestion *guess, const char *candidate);

/* Appends ", word" (or "word" to an empty list), or ", ..." once if there is no room. */
void list_word(char *list, size_t size, const char *word);
