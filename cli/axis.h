/* What one --vary says: a name and its values. */
#pragma once

#include "bridge/support.h"

enum { MAX_CASES = 1000000 };

typedef struct {
  char *name;
  char **values; /* with the ranges written out */
  int count, room;
} axis;

/* `text` is NAME=LIST, and must outlive the axis. */
strata_status axis_parse(axis *a, const char *text, strata_error *error);
void axis_free(axis *a);
