/* Text for VTK's readers, which take UTF-8 with Unix line ends and silently misread some other forms. */
#pragma once

#include <stdint.h>

#include "bridge/support.h"

/* A zero byte follows the contents, and there is room for one more byte. */
typedef struct {
  char *at;
  size_t size;
} file_bytes;

static inline bool is_text(const file_bytes *file) { return strlen(file->at) == file->size; }

static inline uint64_t unsigned_at(const char *bytes, int size, bool big_endian) {
  uint64_t value = 0;
  for (int k = 0; k < size; k++) value = value << 8 | (unsigned char)bytes[big_endian ? k : size - 1 - k];
  return value;
}

/* Converts UTF-16 and line ends, and with `ascii` replaces other letters. Leaves a binary file as it is. */
strata_status normalize_text(file_bytes *file, bool ascii, bool *changed, strata_error *error);
