#include "mesh/leaves.h"

void leaves_free(leaf_mesh *leaves) {
  free(leaves->at);
  free(leaves->nodes);
  free(leaves->across);
  free(leaves->of_cell.entries);
  free(leaves->own_points.at);
  free(leaves->own_heights);
  *leaves = (leaf_mesh){0};
}

/* A side that still lacks its twin waits in a chain at the higher of its two vertices. */
typedef struct {
  side side;
  int lower, next; /* `next` is 1 + an index, or 0 */
} waiting_side;

strata_status leaves_link(leaf_mesh *leaves) {
  if (leaves->across) return STRATA_OK;
  SCOPED int *chain = NULL;
  SCOPED waiting_side *waiting = NULL;
  int waited = 0;
  TRY(ALLOCATE(chain, leaves->node_count));
  TRY(ALLOCATE(waiting, 3 * (ptrdiff_t)leaves->count));
  TRY(ALLOCATE(leaves->across, 3 * (ptrdiff_t)leaves->count));
  for (int k = 0; k < leaves->count; k++)
    for (int e = 0; e < 3; e++) {
      const int a = leaf_nodes(leaves, k)[e], b = leaf_nodes(leaves, k)[next3(e)];
      int *link = &chain[max_int(a, b)];
      while (*link && waiting[*link - 1].lower != min_int(a, b)) link = &waiting[*link - 1].next;
      if (!*link) {
        waiting[waited++] = (waiting_side){{k, e}, min_int(a, b), 0};
        *link = waited;
        leaves->across[3 * (ptrdiff_t)k + e] = (side){NO_TRIANGLE, 0};
        continue;
      }
      const side twin = leaves->across[3 * (ptrdiff_t)k + e] = waiting[*link - 1].side;
      leaves->across[3 * (ptrdiff_t)twin.triangle + twin.edge] = (side){k, e};
      *link = waiting[*link - 1].next;
    }
  return STRATA_OK;
}

strata_status leaves_index(leaf_mesh *leaves) {
  if (leaves->of_cell.count) return STRATA_OK;
  TRY(map_reserve(&leaves->of_cell, leaves->count + 1));
  for (int k = leaves->count - 1; k >= 0; k--)
    TRY(map_set(&leaves->of_cell, (uint64_t)leaves->at[k].cell, k));
  return STRATA_OK;
}

static location locate_in(const leaf_mesh *leaves, int k, vec2 point) {
  const affine_map map = leaf_map(leaves, k);
  return (location){k, affine_inverse(&map, point)};
}

location leaves_locate(const leaf_mesh *leaves, int cell, vec2 point) {
  location best = locate_in(leaves, map_get(&leaves->of_cell, (uint64_t)cell), point);
  if (leaves->at[best.leaf].part) {
    const location other = locate_in(leaves, best.leaf + 1, point);
    if (depth_inside(other.reference) > depth_inside(best.reference)) best = other;
  }
  const vec2 inside = {larger(best.reference.x, 0), larger(best.reference.y, 0)};
  return (location){best.leaf, times(1 / larger(1, inside.x + inside.y), inside)};
}
