#include "nested/stencils.h"

enum { GRAIN = 256, LOOK_UP_GRAIN = 4096 };

void stencils_free(stencil_table *table) {
  free(table->of_pair.at);
  free(table->model.at);
  free(table->matrices.at);
  free(table->shared.entries);
}

typedef struct {
  stencil_table *table;
  const element_cache *cache;
  const uint8_t *fixed;
  int first;
} computation;

/* The matrix of the pair's children, with zero rows for Dirichlet nodes off the rim. */
KERNEL void assemble(int p, const element_cache *cache, const uint8_t *fixed, int j, double *restrict a) {
  const int n = triangle_size(p), all = pair_size(p);
  const int *nodes = pair_nodes(p, cache->mesh, j);
  for (int i = 0; i < all * all; i++) a[i] = 0;
  for (int k = 0; k < 2 * sides_of(&cache->mesh->pairs.at[j]); k++) {
    const double *matrix = cached_matrix(p, cache, pair_child(j, k));
    const uint8_t *in_pair = cache->mesh->layout.child_in_pair[k];
    for (int column = 0; column < n; column++)
      for (int row = 0; row < n; row++) a[in_pair[column] * all + in_pair[row]] += matrix[column * n + row];
  }
  for (int row = rim_size(p); row < all; row++)
    for (int column = 0; column < all && fixed[nodes[row]]; column++) a[column * all + row] = 0;
}

/* For the block B of `size` rows from `first` on, writes -B^-1 times those rows' first columns, and then
 * B^-1. */
KERNEL double *invert_block(int p, const double *a, int first, int size, int columns, double *scratch,
                            double *out) {
  const int all = pair_size(p);
  double *inverse = out + size * columns;
  for (int j = 0; j < size; j++)
    for (int i = 0; i < size; i++) {
      const bool kept = a[(first + j) * all + first + j] != 0;
      scratch[j * size + i] = kept ? a[(first + j) * all + first + i] : 0;
      inverse[j * size + i] = i == j;
    }
  eliminate(size, size, scratch);
  for (int j = 0; j < size; j++) solve_eliminated(size, scratch, inverse + j * size);
  for (int j = 0; j < columns; j++) product(size, size, inverse, a + j * all + first, out + j * size);
  for (int i = 0; i < size * columns; i++) out[i] = -out[i];
  return inverse + size * size;
}

KERNEL void compute(int p, const computation *job, piece items, double *a) {
  const int all = pair_size(p);
  for (int index = job->first + items.begin; index < job->first + items.end; index++) {
    double *out = job->table->matrices.at + (ptrdiff_t)index * stencil_size(p);
    assemble(p, job->cache, job->fixed, job->table->model.at[index], a);
    out = invert_block(p, a, black_size(p), red_size(p), black_size(p), a + all * all, out);
    out = invert_block(p, a, rim_size(p), inner_size(p), all, a + all * all, out);
    for (int j = 0; j < all; j++)
      for (int i = 0; i < 4; i++) *out++ = a[j * all + i];
    for (int i = 0; i < 4; i++) *out++ = a[i * all + i];
  }
}

VECTORIZED strata_status compute_piece(void *context, piece items, strata_error *error) {
  (void)error;
  const computation *job = context;
  const int p = degree_of(job->cache);
  SCOPED double *scratch = NULL;
  TRY(ALLOCATE(scratch, 2 * pair_size(p) * pair_size(p)));
  BY_DEGREE(p, compute, job, items, scratch);
  return STRATA_OK;
}

/* The element that the children of a pair's parent follow from. */
static inline int source_of(const element_cache *cache, int j, int which) {
  const int child = cached_element(cache, half_child(j, which, 0));
  return cache->has_pool && cache->links.at[child].kind == BINNED
             ? child
             : cached_element(cache, cache->mesh->pairs.at[j].parent[which]);
}

static inline uint64_t key_for(const computation *job, int j, bool *shared) {
  const element_cache *cache = job->cache;
  const int p = degree_of(cache), first = source_of(cache, j, 0),
            second = sides_of(&cache->mesh->pairs.at[j]) == 2 ? source_of(cache, j, 1) : INT_MAX;
  const bool fixed_base = job->fixed[pair_nodes(p, cache->mesh, j)[black_size(p) + own_red_size(p)]];
  *shared = cache->links.at[first].kind != OWN && (second == INT_MAX || cache->links.at[second].kind != OWN);
  return key_of(fixed_base ? ~first : first, second);
}

static strata_status look_up(void *context, piece items, strata_error *error) {
  (void)error;
  const computation *job = context;
  bool shared;
  for (int j = job->first + items.begin; j < job->first + items.end; j++)
    job->table->of_pair.at[j] = map_get(&job->table->shared, key_for(job, j, &shared));
  return STRATA_OK;
}

static strata_status add_stencil(const computation *job, int j) {
  stencil_table *table = job->table;
  bool shared;
  const uint64_t key = key_for(job, j, &shared);
  if ((table->of_pair.at[j] = map_get(&table->shared, key)) >= 0) return STRATA_OK;
  table->of_pair.at[j] = (int)table->model.count;
  TRY(PUSH(table->model, j));
  return shared ? map_set(&table->shared, key, table->of_pair.at[j]) : STRATA_OK;
}

static strata_status assign(stencil_table *table, const element_cache *cache, const uint8_t *fixed) {
  const int count = pair_count(cache->mesh);
  computation job = {table, cache, fixed, max_int((int)table->of_pair.count, cache->mesh->roots)};
  TRY(RESIZE(table->of_pair, count));
  TRY(parallel_for(threads_of(cache), count - job.first, LOOK_UP_GRAIN, look_up, &job, NULL));
  for (int j = job.first; j < count; j++)
    if (RARELY(table->of_pair.at[j] < 0)) TRY(add_stencil(&job, j));
  return STRATA_OK;
}

strata_status stencils_update(stencil_table *table, const element_cache *cache, const uint8_t *fixed) {
  TRY(assign(table, cache, fixed));
  const int first = (int)(table->matrices.count / stencil_size(degree_of(cache)));
  TRY(RESIZE(table->matrices, table->model.count * stencil_size(degree_of(cache))));
  return parallel_for(threads_of(cache), (int)table->model.count - first, GRAIN, compute_piece,
                      &(computation){table, cache, fixed, first}, NULL);
}
