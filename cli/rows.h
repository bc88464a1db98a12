/* The lines of a sweep's table, as CSV. A row is always one line:
 *
 *     case, the varied values, stop_reason, the results, message, fingerprint */
#pragma once

#include "buffer.h"
#include "study.h"

/* Fails if two columns have the same name. */
strata_status make_heading(const study *s, buffer *line, strata_error *error);

/* Solves a case. If that fails the row says why; only a cancelled solve or no memory for the row gives none.
 */
strata_status make_row(study *s, int index, strata_monitor monitor, void *context, buffer *line,
                       strata_error *error);

/* Sets the case of a line from a file. Fails if it is no row of this sweep. */
strata_status identify_row(const study *s, const char *line, int *index, strata_error *error);

/* A part of a row, without the quotes around it. */
typedef struct {
  const char *text;
  int size;
} cell;

typedef struct {
  cell stop_reason, message;
  bool failed;
} outcome;

outcome outcome_of(const study *s, const char *row);
