/* Mesh files of any format that the library knows. */
#pragma once

#include "base/text.h"
#include "domain/domain.h"
#include "io/fetch.h"

/* Makes a domain from the bytes of a file, which it may change. The extension of `path` gives the format.
 * `fetch` may be NULL. */
strata_status domain_parse(strata_domain **domain, const char *path, char_list *bytes, file_fetcher fetch,
                           strata_error *error);
