#include "nested/partition.h"

/* The mesh is cut once. By then refinement has found where it goes, so the parts grow alike. */
enum { NODES_TO_CUT = NODES_FOR_THREADS };

/* Work on fewer nodes takes less time than waking the threads. */
enum { WORTH_THREADS = 4096 };

void partition_free(partition *cut) {
  free(cut->owner.at);
  free(cut->part.at);
  for (int part = 0; part <= SEAM; part++) free(cut->with_leaves[part].at);
}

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

/* The lower owner takes the midpoint, which keeps the seam one triangle wide. */
KERNEL void assign_pairs(int p, partition *cut, const tree *mesh, int first, bool owned) {
  uint8_t *restrict owner = cut->owner.at, *restrict part = cut->part.at;
  for (int j = first, end = (int)mesh->pairs.count; j < end; j++) {
    const int *rim = pair_nodes(p, mesh, j), midpoint = pair_vertex(p, mesh, j, 4);
    if (!owned) owner[midpoint] = (uint8_t)min_int(owner[rim[0]], owner[rim[2]]);
    int differs = 0;
    for (int i = 0; i < 4; i++) differs |= owner[rim[i]] ^ owner[midpoint];
    part[j] = differs ? SEAM : owner[midpoint];
  }
}

static strata_status list_pairs(partition *cut, const tree *mesh) {
  for (int part = 0; part <= SEAM; part++) cut->with_leaves[part].count = 0;
  for (int j = 0; j < mesh->pairs.count; j++) {
    int_list *pairs = &cut->with_leaves[cut->part.at[j]];
    TRY(RESERVE(*pairs, pairs->count + 1));
    pairs->at[pairs->count] = j;
    pairs->count += leaves_of(mesh, j) != 0;
  }
  return STRATA_OK;
}

strata_status partition_update(partition *cut, const tree *mesh) {
  const int known = (int)cut->part.count;

  TRY(RESIZE(cut->owner, mesh->points.count));
  TRY(RESIZE(cut->part, mesh->pairs.count));
  const bool recut = !cut->is_cut && mesh->points.count >= NODES_TO_CUT;
  if (recut) cut_along_curve(cut, mesh);
  if (!cut->is_cut) memset(cut->owner.at, SEAM, (size_t)mesh->points.count);
  BY_DEGREE(mesh->layout.degree, assign_pairs, cut, mesh, recut ? 0 : known, recut || !cut->is_cut);
  return list_pairs(cut, mesh);
}

strata_status for_each_part(int threads, ptrdiff_t size, task work, void *context, strata_error *error) {
  if (size > 0) TRY(parallel_for(size < WORTH_THREADS ? 1 : threads, PARTS, 1, work, context, error));
  return work(context, (piece){SEAM, SEAM + 1, SEAM}, error);
}
