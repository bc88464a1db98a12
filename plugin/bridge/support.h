/* Failures and memory, for the bridge and the command. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "strata.h"

/* Passes a failure on to the caller. */
#define TRY(call)                         \
  do {                                    \
    const strata_status tried = (call);   \
    if (tried != STRATA_OK) return tried; \
  } while (0)

/* Frees a pointer when it goes out of scope, so that no early return leaks. */
#define SCOPED __attribute__((cleanup(bridge_free_scoped)))
#define SCOPED_BY(release) __attribute__((cleanup(release)))
void bridge_free_scoped(void *variable);

/* Writes the message and yields STRATA_BAD_INPUT. Patterns must not format reals, which follow the locale. */
#define REFUSE(error, ...) (bridge_explain((error), __VA_ARGS__), STRATA_BAD_INPUT)
void bridge_explain(strata_error *error, const char *pattern, ...) __attribute__((format(printf, 2, 3)));

/* For a step that can fail only for lack of memory. */
static inline strata_status enough_memory(bool done, strata_error *error) {
  if (!done) bridge_explain(error, "out of memory");
  return done ? STRATA_OK : STRATA_NO_MEMORY;
}

/* Points `pointer` at `count` zeroed items. */
#define ALLOCATE(pointer, count, error) \
  enough_memory(((pointer) = calloc((size_t)(count) + 1, sizeof *(pointer))) != NULL, (error))
