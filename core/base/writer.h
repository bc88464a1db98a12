/* Builds a text in the caller's buffer, as snprintf does: what does not fit is only counted. */
#pragma once

#include "base/report.h"

typedef struct {
  char *text;
  int size, length;
} writer;

static inline writer writer_of(char *text, int size) {
  if (size > 0) *text = '\0';
  return (writer){text, size, 0};
}

static inline void put(writer *out, const char *text) {
  if (out->length < out->size) format(out->text + out->length, (size_t)(out->size - out->length), "%s", text);
  out->length += (int)strlen(text);
}

/* Puts each of its arguments. */
#define PUT(out, ...) put_all((out), (const char *const[]){__VA_ARGS__, NULL})
static inline void put_all(writer *out, const char *const *texts) {
  while (*texts) put(out, *texts++);
}
