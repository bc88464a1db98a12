#include "general/transfer.h"

#include "fem/basis.h"

strata_status transfer(const hierarchy *mesh, extent earlier, const leaf_mesh *leaves, double_list *u) {
  SCOPED_BY(leaves_free) leaf_mesh old = {0};
  SCOPED double *old_u = NULL;
  SCOPED bool *done = NULL;
  TRY(mesh->methods->leaves(mesh, earlier, NULL, &old));
  TRY(leaves_index(&old));
  TRY(ALLOCATE(done, leaves->node_count));
  TRY(ALLOCATE(old_u, earlier.nodes));
  memcpy(old_u, u->at, (size_t)earlier.nodes * sizeof *old_u);
  TRY(RESIZE(*u, leaves->node_count));
  for (int k = 0; k < leaves->count; k++) {
    int cell = leaves->at[k].cell;
    while (cell >= earlier.cells) cell = hierarchy_cell(mesh, cell).parent;
    for (int i = 0; i < triangle_size(mesh->layout.degree); i++) {
      const int node = leaf_nodes(leaves, k)[i];
      if (!done[node])
        u->at[node] = value_at(&old, old_u, leaves_locate(&old, cell, leaf_point(leaves, k, i)));
      done[node] = true;
    }
  }
  return STRATA_OK;
}
