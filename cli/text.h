/* Text for VTK's readers, which take UTF-8 with Unix line ends and silently misread some other forms. */
#pragma once

#include "bridge/support.h"

/* A zero byte follows the contents, and there is room for one more byte. */
typedef struct {
  char *at;
  size_t size;
} file_bytes;

static inline bool is_text(const file_bytes *file) { return strlen(file->at) == file->size; }

/* Converts UTF-16 and line ends, and with `ascii` replaces other letters. Leaves a binary file as it is. */
strata_status normalize_text(file_bytes *file, bool ascii, bool *changed, strata_error *error);
