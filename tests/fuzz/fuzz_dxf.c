/* DXF drawings. */
#include "fuzz/common.h"
#include "io/dxf.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED char_list bytes = file_of(data, size);
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  strata_error error = {""};
  require(strata_domain_create(&domain, &error) == STRATA_OK, "out of memory");
  if (accepted(read_dxf(domain, &bytes, &error), &error)) check_domain(domain, MERGE_AUTO, false);
  return 0;
}
