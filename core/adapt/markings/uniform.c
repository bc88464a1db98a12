/* Divides every triangle. */
#include <limits.h>

#include "adapt/marking.h"

strata_status refine_uniformly(marker *m, const indicator_field *found) {
  SCOPED int_list cells = {0};
  TRY(RESIZE(cells, found->leaves->count));
  for (ptrdiff_t k = 0; k < cells.count; k++) cells.at[k] = found->leaves->at[k].cell;
  return m->mesh->methods->divide(m->mesh, &cells, INT_MAX, NULL);
}
