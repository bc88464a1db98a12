/* Where the nodes and triangles of a snapshot come from, under newest-vertex bisection. */
#include "run/snapshot.h"

typedef struct {
  const exposure *e;
  const lineage_arrays *arrays;
} tracing;

KERNEL void fill_red_nodes(int p, const tracing *job, piece pairs) {
  const exposure *e = job->e;
  const tree *mesh = e->view.mesh;
  const int n = triangle_size(p);
  for (int j = mesh->roots + pairs.begin; j < mesh->roots + pairs.end; j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      const int *nodes = pair_nodes(p, mesh, j);
      double black[MAX_NODES], coarse[MAX_HALF_RED];
      for (int i = 0; i < n; i++) black[i] = e->view.phase->u[nodes[mesh->layout.half_in_pair[s][i]]];
      product(half_red_size(p), n, e->run->space.basis->red_values, black, coarse);
      for (int i = 0; i < (s ? own_red_size(p) : half_red_size(p)); i++) {
        const int node = nodes[mesh->layout.half_in_pair[s][n + i]];
        job->arrays->coefficient[node] = e->view.phase->u[node] - coarse[i];
        job->arrays->level[node] = mesh->pairs.at[j].level;
        e->node_roots[node] = mesh->pairs.at[j].root[s];
      }
    }
}

static strata_status pair_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  const tracing *job = context;
  BY_DEGREE(job->e->out->degree, fill_red_nodes, job, pairs);
  return STRATA_OK;
}

static strata_status cell_piece(void *context, piece cells, strata_error *error) {
  (void)error;
  const tracing *job = context;
  const exposure *e = job->e;
  for (int c = cells.begin; c < cells.end; c++) {
    const int t = e->leaves.at[c];
    const phase *born = e->view.phase;
    while (born > e->run->phases.at && born[-1].pairs > t >> 2) born--;
    job->arrays->generation[c] = generation_of(e->view.mesh, t);
    job->arrays->birth_phase[c] = (int)(born - e->run->phases.at);
  }
  return STRATA_OK;
}

void trace_tree(const exposure *e, const lineage_arrays *arrays) {
  tracing job = {e, arrays};
  parallel_for(e->threads, e->view.phase->pairs - e->view.mesh->roots, SNAPSHOT_GRAIN, pair_piece, &job,
               NULL);
  parallel_for(e->threads, e->out->cell_count, SNAPSHOT_GRAIN, cell_piece, &job, NULL);
}
