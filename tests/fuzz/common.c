#include "fuzz/common.h"

#include <stdio.h>

#include "support/soundness.h"

void require(bool holds, const char *what) {
  if (holds) return;
  (void)fprintf(stderr, "finding: %s\n", what);
  abort();
}

bool accepted(strata_status status, const strata_error *error) {
  require(status != STRATA_NO_MEMORY, "a small input used up the memory");
  require(status == STRATA_OK || *error->message, "a refusal has no message");
  return status == STRATA_OK;
}

char_list file_of(const void *data, size_t size) {
  char *copy = copy_text(data, size);
  require(copy, "out of memory");
  return (char_list){copy, (ptrdiff_t)size, (ptrdiff_t)size + 1};
}

/* Whether there is a mesh, and no word of anything left out of it. */
static bool build_complete(start_mesh *mesh, const strata_domain *domain, merge_policy merge, bool remesh) {
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  strata_error error = {""};
  if (!accepted(start_build(mesh, domain, merge, remesh, &warnings, &error), &error)) return false;
  const char *fault = start_fault(mesh);
  require(!fault, fault);
  for (ptrdiff_t i = 0; i < warnings.count; i++)
    if (strstr(warnings.at[i], "left out")) return false;
  return true;
}

void check_domain(const strata_domain *domain, merge_policy merge, bool remesh) {
  SCOPED_BY(start_free) start_mesh given = {0};
  SCOPED_BY(start_free) start_mesh fresh = {0};
  const bool complete = build_complete(&given, domain, merge, false);
  if (!remesh || !build_complete(&fresh, domain, merge, true) || !complete) return;
  const double perimeter = start_perimeter(&given),
               slack = 1e-4 * given.plane.diameter + 8 * given.plane.rounding;
  require(fabs(start_area(&fresh) - start_area(&given)) <= slack * perimeter, "remesh changed the area");
  require(fabs(start_perimeter(&fresh) - perimeter) <= 10 * slack, "remesh changed the boundary");
}
