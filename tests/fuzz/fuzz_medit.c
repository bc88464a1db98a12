/* Medit files. */
#include "fuzz/common.h"
#include "io/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED char_list bytes = file_of(data, size);
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  strata_error error = {""};
  if (accepted(domain_parse(&domain, "a.mesh", &bytes, NULL, &error), &error))
    check_domain(domain, MERGE_AUTO, false);
  return 0;
}
