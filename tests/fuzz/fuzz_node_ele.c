/* Triangle's meshes. An @ parts the input into the .node, .ele, .edge and .poly files. */
#include "fuzz/common.h"
#include "io/triangle.h"

static span next_file(span *rest) {
  const char *mark = memchr(rest->begin, '@', span_length(*rest));
  const span file = {rest->begin, mark ? mark : rest->end};
  rest->begin = mark ? mark + 1 : rest->end;
  return file;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED char_list bytes = file_of(data, size);
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  strata_error error = {""};
  if (!accepted(decode_text(&bytes, &error), &error)) return 0;
  span rest = span_of(bytes.at);
  triangle_files files;
  files.node = next_file(&rest);
  files.ele = next_file(&rest);
  files.edge = next_file(&rest);
  files.poly = next_file(&rest);
  if (accepted(strata_domain_create(&domain, &error), &error) &&
      accepted(read_triangle_mesh(domain, &files, &error), &error))
    check_domain(domain, MERGE_AUTO, false);
  return 0;
}
