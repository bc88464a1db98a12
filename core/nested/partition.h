/* Cuts the mesh into parts that threads can work on at once.
 *
 * Each vertex has an owner. A pair belongs to a part if that part owns all its vertices, and otherwise to the
 * seam, which is done afterwards. No two parts then touch the same node. The cut depends on the mesh alone,
 * so sums come out the same for any number of threads. */
#pragma once

#include "base/parallel.h"
#include "mesh/tree.h"

enum { PARTS = 16, SEAM = PARTS };

typedef struct {
  byte_list owner;                 /* for each node that is a vertex */
  byte_list part;                  /* for each pair */
  int_list with_leaves[PARTS + 1]; /* the pairs of each part that have a leaf */
  bool is_cut;                     /* until then everything is seam */
} partition;

void partition_free(partition *cut);

/* Follows the mesh, whose leaves must be listed. Old pairs change hands once, when `is_cut` turns true. */
strata_status partition_update(partition *cut, const tree *mesh);

static inline int common_part(int a, int b) { return a == b ? a : SEAM; }

/* Runs a task on the items 0 to PARTS - 1, and then on SEAM. `size` tells whether threads would pay, and is 0
 * if there is only the seam. */
strata_status for_each_part(int threads, ptrdiff_t size, task work, void *context, strata_error *error);
