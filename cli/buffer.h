/* Text that grows. Once memory has run out, additions do nothing, so one check at the end is enough. */
#pragma once

#include "bridge/support.h"

/* All zeros is empty. A zero byte follows whatever has been added. */
typedef struct {
  char *text; /* first, so that a buffer can be SCOPED */
  size_t size, room;
  bool failed;
} buffer;

void buffer_add(buffer *b, const char *bytes, size_t size);
void buffer_print(buffer *b, const char *pattern, ...) __attribute__((format(printf, 2, 3)));

static inline strata_status buffer_status(const buffer *b, strata_error *error) {
  return enough_memory(!b->failed, error);
}
