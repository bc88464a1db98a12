#include "base/report.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

static void format_list(char *buffer, size_t size, const char *pattern, va_list arguments) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  const locale_t host = uselocale(plain); /* this thread's alone */
  const int length = vsnprintf(buffer, size, pattern, arguments);
  uselocale(host);
  if (plain) freelocale(plain);
  if (length < 0 || (size_t)length < size) return;
  size_t end = size - 1;
  while (end > 0 && (buffer[end - 1] & 0xC0) == 0x80) end--;
  if (end > 0 && (buffer[end - 1] & 0x80)) end--;
  buffer[end] = '\0';
}

#define FORMAT_ARGUMENTS(buffer, size, pattern)        \
  do {                                                 \
    va_list arguments;                                 \
    va_start(arguments, pattern);                      \
    format_list((buffer), (size), pattern, arguments); \
    va_end(arguments);                                 \
  } while (0)

void format(char *buffer, size_t size, const char *pattern, ...) { FORMAT_ARGUMENTS(buffer, size, pattern); }

void explain(strata_error *error, const char *pattern, ...) {
  if (error) FORMAT_ARGUMENTS(error->message, sizeof error->message, pattern);
}

strata_status locate(strata_status status, strata_error *error, const char *pattern, ...) {
  if (!error || (status != STRATA_BAD_INPUT && status != STRATA_SOLVE_FAILED)) return status;
  char place[512];
  FORMAT_ARGUMENTS(place, sizeof place, pattern);
  const strata_error cause = *error;
  explain(error, "%s: %s", place, cause.message);
  return status;
}

strata_status conclude(strata_status status, strata_error *error) {
  if (status == STRATA_NO_MEMORY) explain(error, "out of memory");
  if (status == STRATA_CANCELLED) explain(error, "cancelled");
  return status;
}

strata_status warn(warning_list *warnings, const char *pattern, ...) {
  strata_error text;
  FORMAT_ARGUMENTS(text.message, sizeof text.message, pattern);
  for (ptrdiff_t i = 0; i < warnings->count; i++)
    if (!strcmp(warnings->at[i], text.message)) return STRATA_OK;
  TRY(RESERVE(*warnings, warnings->count + 1));
  char *copy = copy_text(text.message, strlen(text.message));
  if (!copy) return STRATA_NO_MEMORY;
  warnings->at[warnings->count++] = copy;
  return STRATA_OK;
}

void warnings_free(warning_list *warnings) {
  for (ptrdiff_t i = 0; i < warnings->count; i++) free(warnings->at[i]);
  RELEASE(*warnings);
}
