/* Cuts the mesh into parts that threads can work on at once.
 *
 * Each vertex has an owner. A triangle or a pair belongs to a part if that part owns all its vertices, and
 * otherwise to the seam, which is done afterwards. No two parts then touch the same node. The cut depends on
 * the mesh alone, so sums come out the same for any number of threads. */
#pragma once

#include "element/space.h"

enum { PARTS = 16, SEAM = PARTS };

typedef struct {
  LIST(uint8_t) owner; /* for each node that is a vertex */
  int pairs;           /* those whose midpoints have owners */
  bool is_cut;         /* until then everything is seam */
} partition;

/* Gives new vertices owners, and says whether the old ones have changed hands too. */
strata_status partition_update(partition *cut, const tree *mesh, bool *changed);

static inline int common_part(int a, int b) { return a == b ? a : SEAM; }

KERNEL int part_of_triangle(int p, const partition *cut, const tree *mesh, int t) {
  const uint8_t *owner = cut->owner.at;
  return common_part(common_part(owner[node_of(p, mesh, t, 0)], owner[node_of(p, mesh, t, 1)]),
                     owner[node_of(p, mesh, t, 2)]);
}

/* Runs a task on the items 0 to PARTS - 1, and then on SEAM. `size` tells whether threads would pay. */
strata_status for_each_part(int threads, ptrdiff_t size, task work, void *context, strata_error *error);
