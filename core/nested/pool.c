#include "nested/pool.h"

enum { GRAIN = 512, BATCH_POINTS = 768 };

void pool_free(element_pool *pool) {
  free(pool->tables.memory);
  free(pool->samples.at);
  free(pool->bins.at);
  free(pool->spare.at);
  free(pool->waiting.at);
}

strata_status pool_add(element_pool *pool, int t, int *e) {
  const int place = pool->spare.count ? pool->spare.at[--pool->spare.count] : (int)pool->bins.count;
  if (place == pool->bins.count) TRY(PUSH(pool->bins, NO_BIN));
  *e = place_in_pool(place); /* which is its own inverse */
  return PUSH(pool->waiting, (pool_order){t, place});
}

typedef struct {
  element_pool *pool;
  const tree *mesh;
  const element_table *table;
  conditioning found[MAX_PIECES];
} sampling_job;

KERNEL void store(int p, const sampling_job *job, pool_order order, const affine_map *f, coefficients k,
                  conditioning *found) {
  const int points = rule_size(p);
  const double area = affine_area(f);
  quad *out = pool_samples(p, job->pool, place_in_pool(order.place));
  for (int q = 0; q < points; q++) {
    const tensor own = to_reference(f, tensor_at(k.at, k.stride, q));
    out[q] = (quad){own.xx, own.yy, area * k.at[REACTION * k.stride + q], own.xy};
  }
  coefficient_scale(p, job->mesh->geometry, root_of(job->mesh, order.triangle), f, points, k, found);
  const coefficient_mean mean = mean_of(f, points, k);
  job->pool->bins.at[order.place] =
      is_root(job->mesh, order.triangle) && !are_even(&mean, f, points, k) ? NO_BIN : bin_of(&mean);
}

KERNEL strata_status sample_batch(int p, const sampling_job *job, const pool_order *orders, int count,
                                  conditioning *found, strata_error *error) {
  const weak_form *form = job->table->form;
  const int points = rule_size(p);
  double x[BATCH_POINTS], y[BATCH_POINTS], k[COEFFICIENTS * BATCH_POINTS];
  affine_map maps[BATCH_POINTS / 3];
  int roots[BATCH_POINTS / 3];
  for (int i = 0; i < count; i++) {
    maps[i] = map_by_degree(p, job->mesh, orders[i].triangle);
    roots[i] = root_of(job->mesh, orders[i].triangle);
    affine_points(&maps[i], points, job->table->basis->rule.point, x + i * points, y + i * points);
    pool_prefetch(p, job->pool, place_in_pool(orders[i].place));
  }
  TRY(form_sample(form, &form->coefficients, &(evaluation_points){count, points, x, y, roots, NULL}, k,
                  error));
  for (int i = 0; i < count; i++)
    store(p, job, orders[i], &maps[i], (coefficients){k + i * points, count * points}, found);
  return STRATA_OK;
}

VECTORIZED strata_status sample_piece(void *context, piece items, strata_error *error) {
  sampling_job *job = context;
  const int p = job->mesh->layout.degree, size = BATCH_POINTS / rule_size(p);
  conditioning found = job->table->conditioning;
  for (int i = items.begin; i < items.end; i += size)
    TRY(BY_DEGREE(p, sample_batch, job, job->pool->waiting.at + i, min_int(size, items.end - i), &found,
                  error));
  job->found[items.index] = found;
  return STRATA_OK;
}

strata_status pool_compute(element_pool *pool, const tree *mesh, element_table *table, int threads,
                           strata_error *error) {
  if (!pool->waiting.count) return STRATA_OK;
  sampling_job job = {pool, mesh, .table = table};
  if (!pool->tables.memory) TRY(sampled_tables_init(&pool->tables, table->basis));
  TRY(RESIZE(pool->samples, FIRST_SAMPLE + pool->bins.count * sampled_size(mesh->layout.degree)));
  TRY(parallel_for(threads, (int)pool->waiting.count, GRAIN, sample_piece, &job, error));
  add_conditioning(table, job.found);
  RELEASE(pool->waiting);
  return STRATA_OK;
}
