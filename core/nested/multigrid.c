#include "nested/multigrid.h"

void multigrid_free(multigrid *mg) {
  levels_free(&mg->levels);
  stencils_free(&mg->stencils);
  start_cycle_free(&mg->start);
  free(mg->rows.at);
}

strata_status multigrid_update(multigrid *mg, const uint8_t *fixed, const partition *cut) {
  const tree *mesh = mg->elements->mesh;
  if (pair_count(mesh) == mesh->roots)
    return suits_start_cycle(mg->elements) && !mg->start.cache
               ? start_cycle_init(&mg->start, mg->elements, fixed)
               : STRATA_OK;
  TRY(EXTEND(mg->rows, node_count(mg->elements->mesh)));
  TRY(levels_update(&mg->levels, mesh, fixed, cut, threads_of(mg->elements)));
  return stencils_update(&mg->stencils, mg->elements, fixed);
}

/* ---- The cycle ---- */

typedef enum { KEEP_RESIDUALS, RED_DOWN, RED_UP, BLACK_EDGES, COLLECT_ROWS, BLACK_VERTICES } step;

typedef struct {
  multigrid *mg;
  int level;
  step step;
  double *z;
} sweep;

KERNEL void keep_residuals(int p, const tree *mesh, level_part *part, const double *z) {
  for (ptrdiff_t k = 0; k < part->vertices.count; k++) part->vertex_residual[k] = z[part->vertices.at[k]];
  for (ptrdiff_t k = 0; k < part->edges.count; k++)
    for (int j = 1; j < p; j++)
      part->edge_residual[k * (p - 1) + j - 1] = z[node_of(p, mesh, part->edges.at[k], edge_node(p, 0, j))];
}

/* r_b -= A_br A_rr^-1 r_r */
KERNEL void red_down(int p, const multigrid *mg, level_part *part, double *z) {
  const int black = black_size(p), red = red_size(p);
  for (ptrdiff_t k = 0; k < part->pairs.count; k++) {
    const int *nodes = pair_nodes(p, mg->elements->mesh, part->pairs.at[k]);
    const stencil a = stencil_of(p, &mg->stencils, part->pairs.at[k]);
    double r[MAX_PAIR];
    for (int i = 0; i < red; i++) r[i] = z[nodes[black + i]];
    for (int i = 0; i < inner_size(p); i++)
      part->inner_residual[k * inner_size(p) + i] = z[nodes[rim_size(p) + i]];
    for (int i = 0; i < black; i++) z[nodes[i]] += dot(red, a.red_from_all + i * red, r);
  }
}

KERNEL void collect_pair(int p, const stencil *a, const int *nodes, const double *e, vertex_row *rows) {
  double sum[4];
  product(4, pair_size(p), a->vertex_rows, e, sum);
  for (int i = 0; i < 4; i++) {
    rows[nodes[i]].sum += sum[i];
    rows[nodes[i]].diagonal += a->vertex_diagonal[i];
  }
}

/* e_r = A_rr^-1 (r_r - A_rb e_b), and then the black nodes inside the pair as a block. */
KERNEL void red_up(int p, const multigrid *mg, const level_part *part, double *z) {
  const int black = black_size(p), red = red_size(p), inside = inner_size(p), all = pair_size(p);
  for (ptrdiff_t k = 0; k < part->pairs.count; k++) {
    const int *nodes = pair_nodes(p, mg->elements->mesh, part->pairs.at[k]);
    const stencil a = stencil_of(p, &mg->stencils, part->pairs.at[k]);
    double e[MAX_PAIR], fresh[MAX_PAIR];
    gather_pair(p, mg->elements->mesh, part->pairs.at[k], z, e);
    product(red, all, a.red_from_all, e, fresh);
    for (int i = 0; i < red; i++) e[black + i] = fresh[i];
    if (p > 1) {
      product(inside, inside, a.inner_inverse, part->inner_residual + k * inside, fresh);
      add_product(inside, all, a.inner_from_all, e, fresh);
      for (int i = 0; i < inside; i++) e[rim_size(p) + i] += fresh[i];
    }
    for (int i = all - 1; i >= rim_size(p); i--)
      z[nodes[i]] = e[i];                                   /* ghosts first: their images overwrite them */
    if (p == 1) collect_pair(p, &a, nodes, e, mg->rows.at); /* no edges are to come between */
  }
}

/* Takes one triangle's share out of the residual of the nodes inside an edge, and adds it to their block. */
KERNEL void add_edge_side(int p, const element_cache *cache, side at, bool reversed, const double *z,
                          double *r, double *block) {
  const int n = triangle_size(p), first = edge_node(p, at.edge, 1), size = p - 1;
  const double *matrix = cached_matrix(p, cache, at.triangle);
  double e[MAX_NODES];
  gather(p, cache->mesh, at.triangle, z, e);
  for (int j = 0; j < size; j++) {
    const double *column = matrix + (first + (reversed ? size - 1 - j : j)) * n;
    r[j] -= dot(n, column, e);
    for (int i = 0; i < size; i++) block[j * size + i] += column[first + (reversed ? size - 1 - i : i)];
  }
}

KERNEL void black_edges(int p, const element_cache *cache, const level_part *part, double *z) {
  for (ptrdiff_t k = 0; k < part->edges.count; k++) {
    const int t = part->edges.at[k], size = p - 1;
    const side other = across_on_level(cache->mesh, t);
    double r[MAX_DEGREE], block[MAX_DEGREE * MAX_DEGREE];
    for (int i = 0; i < size; i++) r[i] = part->edge_residual[k * size + i];
    for (int i = 0; i < size * size; i++) block[i] = 0;
    add_edge_side(p, cache, (side){t, 0}, false, z, r, block);
    if (other.triangle != NO_TRIANGLE) add_edge_side(p, cache, other, true, z, r, block);
    eliminate(size, size, block);
    solve_eliminated(size, block, r);
    for (int j = 1; j < p; j++) z[node_of(p, cache->mesh, t, edge_node(p, 0, j))] += r[j - 1];
  }
}

/* Sums the row of each black vertex over the triangles around it. */
KERNEL void collect_rows(int p, const multigrid *mg, const level_part *part, int l, const double *z) {
  const element_cache *cache = mg->elements;
  const int n = triangle_size(p);
  double e[MAX_PAIR];
  for (ptrdiff_t k = 0; p > 1 && k < part->pairs.count; k++) {
    const int *nodes = pair_nodes(p, cache->mesh, part->pairs.at[k]);
    const stencil a = stencil_of(p, &mg->stencils, part->pairs.at[k]);
    gather_pair(p, cache->mesh, part->pairs.at[k], z, e);
    collect_pair(p, &a, nodes, e, mg->rows.at);
  }
  for (ptrdiff_t k = 0; k < part->fringe.count; k++) {
    const int t = part->fringe.at[k];
    const double *matrix = cached_matrix(p, cache, t);
    gather(p, cache->mesh, t, z, e);
    for (int i = 0; i < 3; i++) {
      const int vertex = node_of(p, cache->mesh, t, i);
      const double black = mg->levels.top.at[vertex] >= l;
      mg->rows.at[vertex].sum += black * dot(n, matrix + i * n, e);
      mg->rows.at[vertex].diagonal += black * matrix[i * n + i];
    }
  }
}

static inline void black_vertices(const multigrid *mg, const level_part *part, double *z) {
  for (ptrdiff_t k = 0; k < part->vertices.count; k++) {
    vertex_row *row = &mg->rows.at[part->vertices.at[k]];
    z[part->vertices.at[k]] += (part->vertex_residual[k] - row->sum) / row->diagonal;
    *row = (vertex_row){0, 0};
  }
}

KERNEL void take_step(int p, const sweep *job, level_part *part) {
  const multigrid *mg = job->mg;
  switch (job->step) {
    case KEEP_RESIDUALS: keep_residuals(p, mg->elements->mesh, part, job->z); break;
    case RED_DOWN: red_down(p, mg, part, job->z); break;
    case RED_UP: red_up(p, mg, part, job->z); break;
    case BLACK_EDGES: black_edges(p, mg->elements, part, job->z); break;
    case COLLECT_ROWS: collect_rows(p, mg, part, job->level, job->z); break;
    case BLACK_VERTICES: black_vertices(mg, part, job->z); break;
  }
}

VECTORIZED strata_status sweep_part(void *context, piece part, strata_error *error) {
  (void)error;
  const sweep *job = context;
  BY_DEGREE(degree_of(job->mg->elements), take_step, job,
            &job->mg->levels.all.at[job->level].parts[part.index]);
  return STRATA_OK;
}

static void sweep_level(multigrid *mg, int l, step first, step last, double *z) {
  const ptrdiff_t size =
      mg->levels.is_cut ? mg->levels.all.at[l].pairs * red_size(degree_of(mg->elements)) + 1 : 0;
  for (step next = first; next <= last; next++)
    if (next != BLACK_EDGES || degree_of(mg->elements) > 1)
      for_each_part(threads_of(mg->elements), size, sweep_part, &(sweep){mg, l, next, z}, NULL);
}

strata_status v_cycle(multigrid *mg, cholesky *coarse, double *z) {
  for (int l = (int)mg->levels.all.count - 1; l > 0; l--) sweep_level(mg, l, KEEP_RESIDUALS, RED_DOWN, z);
  TRY(cholesky_size(coarse) < mg->start.matrix.size ? start_cycle_apply(&mg->start, coarse, z)
                                                    : cholesky_solve(coarse, z));
  for (int l = 1; l < mg->levels.all.count; l++) sweep_level(mg, l, RED_UP, BLACK_VERTICES, z);
  return STRATA_OK;
}
