#include "stl.h"

/* Bytes of a binary STL file. The header ends in the count of triangles. */
enum { STL_HEADER = 84, STL_COUNT = 4, STL_TRIANGLE = 50 };

/* Some programs write a count of zero, which VTK accepts. */
strata_status check_stl(const file_bytes *file, strata_error *error) {
  if (is_text(file)) return STRATA_OK;
  const size_t announced =
      file->size < STL_HEADER ? 1 : unsigned_at(file->at + STL_HEADER - STL_COUNT, STL_COUNT, false);
  if (file->size >= STL_HEADER + announced * STL_TRIANGLE) return STRATA_OK;
  return REFUSE(error, "it has %zu bytes, too few for its %zu triangles", file->size, announced);
}
