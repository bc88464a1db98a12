#include "solve/parts.h"

/* The mesh is cut once. By then refinement has found where it goes, so the parts grow alike. */
enum { NODES_TO_CUT = 40000, WORTH_THREADS = 4096 };

/* Equal stretches of the Sierpinski curve are compact, so their seams are short. */
static void cut_along_curve(partition *cut, const tree *mesh) {
  const int p = mesh->layout.degree;
  for (int part = 0; part < PARTS; part++)
    for (ptrdiff_t i = mesh->leaves.count * part / PARTS, end = mesh->leaves.count * (part + 1) / PARTS;
         i < end; i++)
      for (int corner = 0; corner < 3; corner++)
        cut->owner.at[node_of(p, mesh, mesh->leaves.at[i], corner)] = (uint8_t)part;
  cut->is_cut = true;
}

strata_status partition_update(partition *cut, const tree *mesh, bool *changed) {
  const int p = mesh->layout.degree;
  TRY(RESIZE(cut->owner, mesh->points.count));
  uint8_t *owner = cut->owner.at;
  *changed = !cut->is_cut && mesh->points.count >= NODES_TO_CUT;
  if (*changed)
    cut_along_curve(cut, mesh);
  else if (!cut->is_cut)
    memset(owner, SEAM, (size_t)mesh->points.count);
  else /* the lower owner takes the midpoint, which keeps the seam one triangle wide */
    for (int j = cut->pairs; j < mesh->pairs.count; j++) {
      const int *rim = pair_nodes(p, mesh, j);
      owner[node_of(p, mesh, 4 * j, 2)] = (uint8_t)min_int(owner[rim[0]], owner[rim[2]]);
    }
  cut->pairs = (int)mesh->pairs.count;
  return STRATA_OK;
}

strata_status for_each_part(int threads, ptrdiff_t size, task work, void *context, strata_error *error) {
  TRY(parallel_for(size < WORTH_THREADS ? 1 : threads, PARTS, 1, work, context, error));
  return work(context, (piece){SEAM, SEAM + 1, SEAM}, error);
}
