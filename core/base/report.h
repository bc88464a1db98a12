/* Errors and warnings. Numbers in them are formatted the same in every locale. */
#pragma once

#include "base/memory.h"

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

typedef LIST(char *) warning_list;

/* snprintf. A text that does not fit is cut between characters. */
void format(char *buffer, size_t size, const char *pattern, ...) PRINTF_LIKE(3);

/* Write the message, if `error` is not NULL, and yield the status. */
#define REFUSE(error, ...) (explain((error), __VA_ARGS__), STRATA_BAD_INPUT)
#define GIVE_UP(error, ...) (explain((error), __VA_ARGS__), STRATA_SOLVE_FAILED)
void explain(strata_error *error, const char *pattern, ...) PRINTF_LIKE(2);

/* If `status` is a failure with a message, puts "place: " before the message. Returns `status`. */
strata_status locate(strata_status status, strata_error *error, const char *pattern, ...) PRINTF_LIKE(3);

/* Failed allocations travel without a message; public functions add it on the way out. */
strata_status conclude(strata_status status, strata_error *error);

/* Adds it, unless the list has it already. */
strata_status warn(warning_list *warnings, const char *pattern, ...) PRINTF_LIKE(2);
void warnings_free(warning_list *warnings);
