#include "buffer.h"

#include <stdarg.h>
#include <stdio.h>

enum { LEAST_ROOM = 256 };

static bool make_room(buffer *b, size_t more) {
  if (b->failed || b->size + more < b->room) return !b->failed;
  const size_t room = 2 * b->size + more + LEAST_ROOM;
  char *text = realloc(b->text, room);
  if (text) *b = (buffer){text, b->size, .room = room};
  b->failed = !text;
  return !b->failed;
}

void buffer_add(buffer *b, const char *bytes, size_t size) {
  if (!make_room(b, size)) return;
  memcpy(b->text + b->size, bytes, size);
  b->text[b->size += size] = '\0';
}

void buffer_print(buffer *b, const char *pattern, ...) {
  char *text;
  va_list arguments;
  va_start(arguments, pattern);
  const int size = vasprintf(&text, pattern, arguments);
  va_end(arguments);
  b->failed |= size < 0;
  if (size < 0) return;
  buffer_add(b, text, (size_t)size);
  free(text);
}
