/* The history of a run as text. */
#pragma once

#include <stdio.h>

#include "strata.h"

typedef struct {
  char text[32];
} number_text;

/* With as few digits as read back to the same number. */
number_text spell_exactly(double value);

/* Row -1 is the header. */
void print_csv_row(FILE *out, const strata_run *run, int row);
void print_csv(FILE *out, const void *run);

/* Writes what `print` prints. The path "-" is standard output. */
strata_status write_text(const char *path, void (*print)(FILE *out, const void *content), const void *content,
                         strata_error *error);
