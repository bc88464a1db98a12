#include "domain/order.h"

#include "base/kernel.h"

enum { FEW_TRIANGLES = 10000, MOST_BITS = 11 };

/* On a periodic grid of 2^bits squares each way, whose period is the diameter. */
static int square_of(const start_mesh *mesh, int t, int bits) {
  const int *v = mesh->triangles.at[t].v;
  const vec2 *at = mesh->points.at, centre = times(1.0 / 3, plus(at[v[0]], plus(at[v[1]], at[v[2]]))),
             from_first =
                 times((1 << bits) / mesh->plane.diameter, minus(centre, at[mesh->triangles.at[0].v[0]]));
  const int i = (int)floor(from_first.x), j = (int)floor(from_first.y);
  int number = 0;
  for (int b = 0; b < bits; b++)
    number |= (int)(((unsigned)i >> b & 1) << 2 * b | ((unsigned)j >> b & 1) << (2 * b + 1));
  return number;
}

strata_status order_triangles(start_mesh *mesh) {
  const int count = (int)mesh->triangles.count, bits = min_int(MOST_BITS, ilogb(count) / 2 + 1);
  SCOPED int *squares = NULL;
  SCOPED int *next = NULL;
  triangle_list sorted = {0};
  if (count <= FEW_TRIANGLES) return STRATA_OK;
  TRY(ALLOCATE(squares, count));
  TRY(ALLOCATE(next, (1 << 2 * bits) + 1));
  TRY(RESIZE(sorted, count));
  for (int t = 0; t < count; t++) {
    const bool same_cell = t > 0 && mesh->triangles.at[t].cell == mesh->triangles.at[t - 1].cell;
    next[(squares[t] = same_cell ? squares[t - 1] : square_of(mesh, t, bits)) + 1]++;
  }
  for (int s = 0; s < 1 << 2 * bits; s++) next[s + 1] += next[s];
  for (int t = 0; t < count; t++) sorted.at[next[squares[t]]++] = mesh->triangles.at[t];
  free(mesh->triangles.at);
  mesh->triangles = sorted;
  return STRATA_OK;
}
