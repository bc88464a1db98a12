#include "mesh/leaves.h"

#include <limits.h>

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

static void raise_leaf(leaf_mesh *leaves, const layout *l, int k, int *all) {
  const int p = l->degree, n = triangle_size(p), *v = leaf_nodes(leaves, k);
  const affine_map map = affine_of(leaves->points[v[0]], leaves->points[v[1]], leaves->points[v[2]]);
  int *nodes = memcpy(all + (ptrdiff_t)k * n, v, 3 * sizeof *v);
  for (int i = 3; i < n; i++) {
    const side other = i < 3 * p ? leaf_across(leaves, k, (i - 3) / (p - 1)) : (side){NO_TRIANGLE, 0};
    if (other.triangle != NO_TRIANGLE && other.triangle < k) {
      nodes[i] = all[(ptrdiff_t)other.triangle * n + edge_node(p, other.edge, p - 1 - (i - 3) % (p - 1))];
      continue;
    }
    nodes[i] = leaves->node_count++;
    leaves->own_points.at[nodes[i]] = affine_point(&map, l->reference[i]);
    if (leaves->heights) leaves->own_heights[nodes[i]] = height_at(leaves->heights, v, l->reference[i]);
  }
}

strata_status leaves_raise(leaf_mesh *leaves, const layout *l) {
  const int p = l->degree, vertices = leaves->node_count;
  ptrdiff_t count = vertices + (ptrdiff_t)leaves->count * triangle_size(p - 3);
  int *nodes;
  TRY(leaves_link(leaves));
  for (int i = 0; i < 3 * leaves->count; i++) count += leaves->across[i].triangle < i / 3 ? p - 1 : 0;
  if (count > INT_MAX) return STRATA_NO_MEMORY;
  TRY(RESIZE(leaves->own_points, count));
  memcpy(leaves->own_points.at, leaves->points, (size_t)vertices * sizeof *leaves->points);
  if (leaves->heights) {
    TRY(ALLOCATE(leaves->own_heights, count));
    memcpy(leaves->own_heights, leaves->heights, (size_t)vertices * sizeof *leaves->heights);
  }
  TRY(ALLOCATE(nodes, (ptrdiff_t)leaves->count * triangle_size(p)));
  for (int k = 0; k < leaves->count; k++) raise_leaf(leaves, l, k, nodes);
  free(leaves->nodes);
  leaves->nodes = nodes;
  leaves->layout = l;
  leaves->points = leaves->own_points.at;
  leaves->heights = leaves->own_heights;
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
