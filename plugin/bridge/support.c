#include "bridge/support.h"

#include <stdarg.h>
#include <stdio.h>

void bridge_free_scoped(void *variable) {
  void *pointer;
  memcpy(&pointer, variable, sizeof pointer);
  free(pointer);
}

void bridge_explain(strata_error *error, const char *pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it loses va_start when given several files */
  vsnprintf(error->message, sizeof error->message, pattern, arguments);
  va_end(arguments);
}
