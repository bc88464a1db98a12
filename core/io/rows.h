/* One of Triangle's files as rows of numbers. */
#pragma once

#include "base/text.h"

typedef struct {
  double_list row; /* first, so that a table can be SCOPED */
  span rest;
  const char *extension;
  int line;
  int surplus_line; /* the first with a number that is ignored, or 0 */
  strata_error *error;
} table;

/* Refuses the current row. */
#define ROW_FAULT(t, ...) (explain((t)->error, __VA_ARGS__), locate_row(t), STRATA_BAD_INPUT)
void locate_row(const table *t);

/* The numbers of the next line that starts with one; none at the end of the file. Words are a comment. */
strata_status next_row(table *t);
bool has_row(const table *t);

/* The next row, of at least so many numbers. */
strata_status need_row(table *t, ptrdiff_t numbers, const char *what);

/* The first row of a list: the count of its items, and at most `numbers` numbers in all. */
strata_status need_header(table *t, ptrdiff_t numbers, const char *items, int *count);

/* Notes the row if it has a number other than 0 after so many. */
void row_ends_at(table *t, ptrdiff_t numbers);

/* Refuses rows that are left over, which mean that a count was wrong, and warns of numbers that were. */
strata_status need_end(table *t, warning_list *warnings);

/* Entry i of the row, which is left as it is if the row is shorter. A count must fit the rest of the file. */
strata_status row_integer(table *t, ptrdiff_t i, int *value);
strata_status row_count(table *t, ptrdiff_t i, int *count);
