/* Mesh files of any format that the library knows. */
#pragma once

#include "base/text.h"
#include "domain/domain.h"

/* Fetches the file with the same name and another extension. Leaves `bytes` empty if there is none. */
typedef strata_status (*companion_reader)(const char *path, const char *extension, char_list *bytes,
                                          strata_error *error);

/* Makes a domain from the bytes of a file, which it may change. The extension of `path` gives the format.
 * `companion` may be NULL. */
strata_status domain_parse(strata_domain **domain, const char *path, char_list *bytes,
                           companion_reader companion, strata_error *error);
