/* Files for a test, in a folder of its own that goes when the program ends. */
#pragma once

#include <stddef.h>

/* Each returns the file's path, which holds until the next call. */
const char *scratch_path(const char *name);
const char *scratch_bytes(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

/* The ways in which people save the same text. Writes form `form` of the text and describes it, or returns
 * NULL after the last. */
const char *scratch_saved_as(int form, const char *name, const char *text);
