#include "hp/transfer.h"

#include "mesh/tree.h"

typedef struct {
  const hp_space *space;
  const hp_function *f;
  const int *leaf_of_cell;
  int cells;
} transferral;

/* Returns their degree. */
VECTORIZED int restrict_to(const transferral *job, int cell, double *coefficients) {
  if (cell < job->cells) {
    const int leaf = job->leaf_of_cell[cell], p = job->f->degree[leaf];
    memcpy(coefficients, coefficients_of(job->f, leaf), (size_t)triangle_size(p) * sizeof *coefficients);
    return p;
  }
  const tree *mesh = job->space->d->mesh->tree;
  double of_parent[MAX_NODES];
  const int p = restrict_to(job, parent_of(mesh, cell), of_parent), n = triangle_size(p);
  block_product(n, n, MAX_NODES, job->space->tables->to_child[which_child(cell)], of_parent, coefficients);
  return p;
}

void transfer_function(const hp_space *space, const hp_function *f, const int *leaf_of_cell, int cells,
                       double *x) {
  const transferral job = {space, f, leaf_of_cell, cells};
  for (int leaf = 0; leaf < space->leaves.count; leaf++) {
    double c[MAX_NODES];
    const int p = restrict_to(&job, space->leaves.at[leaf].cell, c);
    for (int e = 0; e < 3; e++) {
      const hp_side *s = &space->sides.at[3 * leaf + e];
      x[leaf_nodes(&space->leaves, leaf)[e]] = c[0] + (e ? c[e] : 0);
      for (int k = 2; k <= s->degree; k++)
        x[s->first + k - 2] = k <= p ? mode_sign(s, k) * c[edge_shape(e, k)] : 0;
    }
  }
}
