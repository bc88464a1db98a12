/* Files that appear whole or not at all: they are written under another name, and then renamed. */
#pragma once

#include <stdio.h>

#include "bridge/support.h"

/* All zeros is none. */
typedef struct {
  char *target;
  char *draft; /* where to write; the same as `target` for a device or a pipe */
} staged_file;

strata_status staged_begin(staged_file *file, const char *path, strata_error *error);
strata_status staged_commit(staged_file *file, strata_error *error);

/* Removes a draft that was not committed. */
void staged_free(staged_file *file);

/* Fills the draft with what `print` writes. */
strata_status staged_print(const staged_file *file, void (*print)(FILE *out, const void *content),
                           const void *content, strata_error *error);

/* The failure that errno describes. */
strata_status cannot_write(const char *path, strata_error *error);
