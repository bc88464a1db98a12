/* What the fuzz targets share. Beside the sanitizers, they check that a refusal has a message and that a mesh
 * which was accepted is sound. */
#pragma once

#include <stdint.h>

#include "base/file.h"
#include "base/text.h"
#include "domain/build.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Reports a finding unless the condition holds. */
void require(bool holds, const char *what);

/* Whether a call succeeded. `error` must have been empty before it. */
bool accepted(strata_status status, const strata_error *error);

/* The bytes as read_file gives them. */
char_list file_of(const void *data, size_t size);

void check_domain(const strata_domain *domain, merge_policy merge, bool remesh);
