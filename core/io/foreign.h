/* Formats that Strata does not read, and what to do with a file of one. */
#pragma once

#include "base/text.h"

/* So many bytes at the start of a file tell its format. */
enum { FOREIGN_HEAD = 4096 };

/* Refuses an extension that meshio or Gmsh can convert, with the command for it. */
strata_status check_foreign_extension(const char *path, strata_error *error);

/* Refuses a file that has one of our extensions and begins as another format does. */
strata_status check_foreign_content(const char *path, span bytes, strata_error *error);
