/* The extensions of file names, in any case. */
#pragma once

#include <stdbool.h>
#include <string.h>
#include <strings.h>

static inline bool has_suffix(const char *path, const char *suffix) {
  return strlen(path) > strlen(suffix) && !strcasecmp(path + strlen(path) - strlen(suffix), suffix);
}
