/* The table of a sweep, whose rows come in any order.
 *
 * A file gets each row at once, so that it has all of them however the program ends, and is put in order when
 * it is closed. Standard output, a pipe or a device gets each row when those before it are there. */
#pragma once

#include "rows.h"

typedef struct {
  const study *study;
  const char *path;
  int handle; /* -1 until it is open */
  bool is_file, in_order;
  buffer heading;
  char **rows; /* for each case, or NULL */
  int count;   /* of those that are there */
  int next;    /* the case after that of the last row written */
} table;

/* Writes the heading, or with --resume reads the rows. Leaves a file that it refuses as it was. */
strata_status table_open(table *t, const study *s, const arguments *given, strata_error *error);

/* Takes over the text of the row. */
strata_status table_add(table *t, int index, buffer *row, strata_error *error);

strata_status table_close(table *t, strata_error *error);
void table_free(table *t);
