/* Abaqus's input files. What follows an @ is the file that any other name leads to. */
#include "fuzz/common.h"
#include "io/readers.h"

static span included;

static strata_status fetch(const char *path, char_list *bytes, strata_error *error) {
  (void)path, (void)error;
  if (included.begin) *bytes = file_of(included.begin, span_length(included));
  return STRATA_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *text = (const char *)data, *mark = memchr(data, '@', size);
  included = mark ? (span){mark + 1, text + size} : (span){NULL, NULL};
  SCOPED char_list bytes = file_of(data, mark ? (size_t)(mark - text) : size);
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  strata_error error = {""};
  if (accepted(domain_parse(&domain, "a.inp", &bytes, fetch, &error), &error))
    check_domain(domain, MERGE_AUTO, false);
  return 0;
}
