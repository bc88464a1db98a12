#include "solve/parts.h"

enum { LEAVES_TO_CUT = 16384, GROWTH_TO_CUT_AGAIN = 32, WORTH_THREADS = 4096 };

/* Equal stretches of the Sierpinski curve are compact, so their seams are short. */
static void cut_along_curve(partition *cut, const tree *mesh) {
  for (ptrdiff_t i = 0; i < mesh->leaves.count; i++)
    for (int corner = 0; corner < 3; corner++)
      cut->owner.at[node_of(mesh->layout.degree, mesh, mesh->leaves.at[i], corner)] =
          (uint8_t)(i * PARTS / mesh->leaves.count);
  cut->leaves_at_cut = (int)mesh->leaves.count;
}

strata_status partition_update(partition *cut, const tree *mesh, bool *changed) {
  const int p = mesh->layout.degree;
  TRY(RESIZE(cut->owner, mesh->points.count));
  uint8_t *owner = cut->owner.at;
  *changed =
      mesh->leaves.count >= LEAVES_TO_CUT && mesh->leaves.count / GROWTH_TO_CUT_AGAIN >= cut->leaves_at_cut;
  if (*changed)
    cut_along_curve(cut, mesh);
  else if (!cut->leaves_at_cut)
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
