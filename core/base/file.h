/* Files as users save them: in any common encoding, with any line ends. */
#pragma once

#include "base/report.h"

/* Reads a whole file of at most `limit` bytes. A zero byte follows the contents. */
strata_status read_file(const char *path, ptrdiff_t limit, char_list *bytes, strata_error *error);

/* Turns UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark, into terminated UTF-8 whose
 * lines end in \n. A no-break space, as in text from a web page, becomes a space. */
strata_status decode_text(char_list *bytes, strata_error *error);
