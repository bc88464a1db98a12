#include "nested/start_cycle.h"

void start_cycle_free(start_cycle *cycle) {
  void *const arrays[] = {cycle->rows,     cycle->vertex,   cycle->fixed,
                          cycle->left_out, cycle->residual, cycle->correction};
  for (int i = 0; i < COUNT_OF(arrays); i++) free(arrays[i]);
  sparse_free(&cycle->matrix);
  *cycle = (start_cycle){0};
}

static strata_status number_rows(start_cycle *cycle, const uint8_t *fixed) {
  const tree *mesh = cycle->cache->mesh;
  const int p = mesh->layout.degree, n = triangle_size(p);
  SCOPED int *row_after = NULL; /* for each vertex: its row plus 1 */
  TRY(ALLOCATE(row_after, cycle->vertices));
  memcpy(cycle->fixed, fixed, (size_t)node_count(mesh));
  for (int k = 0, count = 0; k < mesh->roots; k++)
    for (int i = 0; i < n; i++) {
      const int node = node_of(p, mesh, root_triangle(k), i);
      if (i < 3 && !row_after[node]) {
        cycle->fixed[count] = fixed[cycle->vertex[count] = node];
        row_after[node] = ++count;
      }
      cycle->rows[(ptrdiff_t)k * n + i] = i < 3 ? row_after[node] - 1 : node;
    }
  return STRATA_OK;
}

static const double *matrix_at(const void *context, int k) {
  const start_cycle *cycle = context;
  return cached_matrix(degree_of(cycle->cache), cycle->cache, root_triangle(k));
}

strata_status start_cycle_init(start_cycle *cycle, const element_cache *cache, const uint8_t *fixed) {
  const int roots = cache->mesh->roots, nodes = node_count(cache->mesh), n = triangle_size(degree_of(cache));
  cycle->cache = cache;
  cycle->vertices = (int)cache->mesh->geometry->start->points.count;
  TRY(ALLOCATE(cycle->rows, (ptrdiff_t)roots * n));
  TRY(ALLOCATE(cycle->vertex, cycle->vertices));
  TRY(ALLOCATE(cycle->left_out, cycle->vertices));
  TRY(ALLOCATE(cycle->fixed, nodes));
  TRY(number_rows(cycle, fixed));
  TRY(sparse_assemble(&cycle->matrix, nodes,
                      &(element_matrices){roots, n, cycle->rows, matrix_at, cycle, true}));
  TRY(ALLOCATE(cycle->residual, nodes));
  return ALLOCATE(cycle->correction, nodes);
}

/* ---- The linear functions ---- */

/* That of each corner, at the nodes of a triangle. */
typedef double hat_table[3][MAX_NODES];

KERNEL void tabulate_hats(int p, const start_cycle *cycle, hat_table hats) {
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < triangle_size(p); i++)
      hats[c][i] = cycle->cache->mesh->layout.lattice[i][c] * (0.5 / p);
}

#define EACH_ROOT(row)                                                                   \
  for (const int *(row) = cycle->rows,                                                   \
                 *end = (row) + (ptrdiff_t)cycle->cache->mesh->roots * triangle_size(p); \
       (row) < end; (row) += triangle_size(p))

KERNEL void list_linear(int p, const start_cycle *cycle, triplets *entries) {
  const int n = triangle_size(p);
  hat_table hats;
  double image[MAX_NODES];
  int root = 0;
  tabulate_hats(p, cycle, hats);
  EACH_ROOT(row) {
    const double *matrix = matrix_at(cycle, root++);
    for (int j = 0; j < 3; j++) {
      product(n, n, matrix, hats[j], image);
      for (int i = 0; i <= j; i++) triplets_add(entries, row[i], row[j], dot(n, hats[i], image));
    }
  }
}

VECTORIZED void list_entries(const void *context, triplets *entries) {
  const start_cycle *cycle = context;
  BY_DEGREE(degree_of(cycle->cache), list_linear, cycle, entries);
}

void describe_linear_system(start_cycle *cycle, matrix_source *matrix) {
  for (int i = 0; i < cycle->vertices; i++) cycle->left_out[i] = matrix->left_out[cycle->vertex[i]];
  *matrix = (matrix_source){cycle->vertices, cycle->left_out, 6 * (ptrdiff_t)cycle->cache->mesh->roots,
                            list_entries, .context = cycle};
}

/* The vertices take the residuals of the other nodes, each once. */
KERNEL void restrict_residual(int p, const start_cycle *cycle, hat_table hats, double *r) {
  EACH_ROOT(row) {
    double own[MAX_NODES];
    for (int i = 3; i < triangle_size(p); i++) {
      own[i] = cycle->fixed[row[i]] ? 0 : r[row[i]];
      r[row[i]] = 0;
    }
    for (int c = 0; c < 3; c++) r[row[c]] += dot(triangle_size(p) - 3, hats[c] + 3, own + 3);
  }
}

KERNEL void interpolate(int p, const start_cycle *cycle, hat_table hats, double *e) {
  EACH_ROOT(row) {
    const double corners[3] = {e[row[0]], e[row[1]], e[row[2]]};
    for (int i = 3; i < triangle_size(p); i++)
      e[row[i]] = hats[0][i] * corners[0] + hats[1][i] * corners[1] + hats[2][i] * corners[2];
  }
}

/* Turns r into the correction by the linear functions. */
KERNEL strata_status correct(int p, const start_cycle *cycle, cholesky *linear, double *r) {
  hat_table hats;
  tabulate_hats(p, cycle, hats);
  restrict_residual(p, cycle, hats, r);
  TRY(cholesky_solve(linear, r));
  interpolate(p, cycle, hats, r);
  return STRATA_OK;
}

static void copy_to_rows(const start_cycle *cycle, const double *z, double *r) {
  memcpy(r, z, (size_t)cycle->matrix.size * sizeof *r);
  for (int i = 0; i < cycle->vertices; i++) r[i] = z[cycle->vertex[i]];
}

EXPORTED_VECTORIZED strata_status start_cycle_apply(const start_cycle *cycle, cholesky *linear, double *z) {
  double *r = cycle->residual, *e = cycle->correction;
  copy_to_rows(cycle, z, r);
  relax_forward(&cycle->matrix, cycle->fixed, r, e);
  TRY(BY_DEGREE(degree_of(cycle->cache), correct, cycle, linear, r));
  for (int i = 0; i < cycle->matrix.size; i++) e[i] += cycle->fixed[i] ? 0 : r[i];
  copy_to_rows(cycle, z, r);
  relax_backward(&cycle->matrix, cycle->fixed, r, e);
  memcpy(z, e, (size_t)cycle->matrix.size * sizeof *z);
  for (int i = 0; i < cycle->vertices; i++) z[cycle->vertex[i]] = e[i];
  return STRATA_OK;
}
