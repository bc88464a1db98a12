/* The words and signs of a formula. */
#pragma once

#include "base/text.h"

typedef enum {
  TOKEN_END,
  TOKEN_NUMBER,
  TOKEN_NAME,
  TOKEN_QUOTED,      /* a name in quotes; `text` includes them and `name` does not */
  TOKEN_SIGN,        /* an operator or bracket; `name` is its plain spelling */
  TOKEN_SUPERSCRIPT, /* a superscript exponent */
  TOKEN_BAD
} token_kind;

typedef struct {
  token_kind kind;
  span text, name;
  double value;
} token;

/* The first token of `rest`, which is part of a terminated string. A # ends its line. */
token next_token(span rest);

/* Whether the token is that sign, or that word without quotes. */
bool token_is(const token *t, const char *spelling);

/* Whether `typed` spells `name`: what cannot stand in a name is written as _. */
bool name_matches(span typed, const char *name, bool any_case);

/* Writes the spelling of `name` that a formula takes. */
void spell_name(char *spelling, size_t size, const char *name);

static inline bool is_blank(const char *text) { return next_token(span_of(text)).kind == TOKEN_END; }
