#include "io/rows.h"

#include <limits.h>
#include <math.h>

/* A header may give a small count, such as that of attributes, for rows of which there are none. */
enum { SMALL_COUNT = 8 };

void locate_row(const table *t) {
  locate(STRATA_BAD_INPUT, t->error, "line %d of the %s file", t->line ? t->line : 1, t->extension);
}

static bool is_separator(char c) { return is_space(c) || c == ',' || c == ';'; }

static const char *skip_separators(const char *at, const char *end) {
  while (at < end && is_separator(*at)) at++;
  return at;
}

static bool starts_number(const char *at, const char *end) {
  if (at < end && (*at == '-' || *at == '+')) at++;
  if (at < end && *at == '.') at++;
  return at < end && is_digit(*at);
}

/* In "1 0,5 2" the comma is a decimal one; in "1,0,5" and "1, 0.5,2" it is not. */
static bool has_decimal_comma(span numbers) {
  bool tight_comma = false, other_gap = false;
  for (const char *at = numbers.begin; at < numbers.end; at++) {
    const span gap = {at, skip_separators(at, numbers.end)};
    if (*at == '.') return false;
    if (!span_length(gap)) continue;
    other_gap = other_gap || !memchr(at, ',', span_length(gap));
    tight_comma = tight_comma || (span_is(gap, ",") && is_digit(*gap.end));
    at = gap.end - 1;
  }
  return tight_comma && other_gap;
}

static strata_status read_numbers(table *t, span line) {
  const char *first = skip_separators(line.begin, line.end), *end = first;
  for (const char *at = first; starts_number(at, line.end); at = skip_separators(end, line.end)) {
    double value = NAN;
    end = scan_number(at, &value);
    if ((end < line.end && !is_separator(*end) && *end != '#') || !isfinite(value))
      return ROW_FAULT(t, "expected a number, not '%.*s'", SPAN_ARGUMENTS(((span){at, line.end})));
    TRY(PUSH(t->row, value));
  }
  const span numbers = {first, end};
  if (memchr(first, ',', span_length(numbers)) && has_decimal_comma(numbers))
    return ROW_FAULT(t, "numbers take a decimal point, not a comma: '%.*s'", SPAN_ARGUMENTS(numbers));
  return STRATA_OK;
}

strata_status next_row(table *t) {
  span line;
  for (t->row.count = 0; !t->row.count && span_next_line(&t->rest, &line);) {
    t->line += t->line < INT_MAX;
    TRY(read_numbers(t, line));
  }
  return STRATA_OK;
}

bool has_row(const table *t) {
  for (span rest = t->rest, line; span_next_line(&rest, &line);)
    if (starts_number(skip_separators(line.begin, line.end), line.end)) return true;
  return false;
}

strata_status need_row(table *t, ptrdiff_t numbers, const char *what) {
  TRY(next_row(t));
  if (!t->row.count) return ROW_FAULT(t, "the file ends where %s should follow", what);
  if (t->row.count < numbers)
    return ROW_FAULT(t, "%s needs %td numbers, not %td", what, numbers, t->row.count);
  return STRATA_OK;
}

strata_status need_header(table *t, ptrdiff_t numbers, const char *items, int *count) {
  TRY(next_row(t));
  if (!t->row.count) return ROW_FAULT(t, "the file ends where the number of %s should follow", items);
  if (t->row.count > numbers)
    return ROW_FAULT(t, "expected the number of %s, not a row of %td numbers: is a count wrong?", items,
                     t->row.count);
  return row_count(t, 0, count);
}

void row_ends_at(table *t, ptrdiff_t numbers) {
  for (ptrdiff_t i = numbers; i < t->row.count && !t->surplus_line; i++)
    if (t->row.at[i] != 0) t->surplus_line = t->line;
}

strata_status need_end(table *t, warning_list *warnings) {
  TRY(next_row(t));
  if (t->row.count) return ROW_FAULT(t, "there are more rows than the count says");
  if (!t->surplus_line) return STRATA_OK;
  return warn(warnings,
              "line %d of the %s file has more numbers than the head of its list announces; such numbers are "
              "ignored",
              t->surplus_line, t->extension);
}

strata_status row_integer(table *t, ptrdiff_t i, int *value) {
  if (i >= t->row.count) return STRATA_OK;
  if (t->row.at[i] != floor(t->row.at[i]) || fabs(t->row.at[i]) > INT_MAX)
    return ROW_FAULT(t, "expected a whole number that fits 32 bits, not %.15g", t->row.at[i]);
  *value = (int)t->row.at[i];
  return STRATA_OK;
}

strata_status row_count(table *t, ptrdiff_t i, int *count) {
  TRY(row_integer(t, i, count));
  if (*count >= 0 && (size_t)*count <= span_length(t->rest) + SMALL_COUNT) return STRATA_OK;
  return ROW_FAULT(t, "the count %d does not fit the rest of the file", *count);
}
