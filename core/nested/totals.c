#include "nested/totals.h"

#include <float.h>

#include "fem/point_sources.h"

/* Only the size of the rounding matters, so about SAMPLES pairs of each piece give it. */
enum { GRAIN = 2048, SAMPLES = 256 };

typedef struct {
  const element_cache *cache;
  const double *u;
  double sums[MAX_PIECES];
} summation;

static double sum_over_pairs(const element_cache *cache, const double *u, task add_up) {
  summation job = {cache, .u = u};
  parallel_for(threads_of(cache), pair_count(cache->mesh), GRAIN, add_up, &job, NULL);
  return sum_pieces(job.sums);
}

KERNEL double integrate(int p, const summation *job, piece pairs) {
  const tree *mesh = job->cache->mesh;
  double integral = 0;
  for (int j = pairs.begin; j < pairs.end; j++) {
    const int leaves = leaves_of(mesh, j);
    if (!leaves) continue;
    double all[MAX_PAIR], u[MAX_NODES], mean[2] = {0};
    gather_pair(p, mesh, j, job->u, all);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      pick_child(p, mesh, k, all, u);
      if (leaves >> k & 1) mean[k / 2] += dot(triangle_size(p), job->cache->table.basis->mean, u);
    }
    integral += area_of(mesh, half_child(j, 0, 0)) * mean[0] + area_of(mesh, half_child(j, 1, 0)) * mean[1];
  }
  return integral;
}

VECTORIZED strata_status integrate_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  summation *job = context;
  job->sums[pairs.index] = BY_DEGREE(degree_of(job->cache), integrate, job, pairs);
  return STRATA_OK;
}

/* What the metric adds to the integral over the flat triangles. */
static strata_status correct_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  summation *job = context;
  const tree *mesh = job->cache->mesh;
  const basis *tables = job->cache->table.basis;
  const int p = degree_of(job->cache), n = triangle_size(p);
  double u[MAX_NODES] = {0}, integrals[MAX_NODES];
  for (int j = pairs.begin; j < pairs.end; j++)
    EACH_LEAF (t, mesh, j) {
      if (!needs_metric(mesh->geometry, root_of(mesh, t))) continue;
      const triangle shape = tree_triangle(mesh, t);
      gather(p, mesh, t, job->u, u);
      integrate_basis(tables, mesh->geometry, &shape, integrals);
      job->sums[pairs.index] += dot(n, integrals, u) - shape.area * dot(n, tables->mean, u);
    }
  return STRATA_OK;
}

double integral_on_tree(const element_cache *cache, const double *u) {
  return sum_over_pairs(cache, u, integrate_piece) +
         (has_metric(cache->mesh->geometry) ? sum_over_pairs(cache, u, correct_piece) : 0);
}

double energy_near_sources(const element_cache *cache, const double *u) {
  const tree *mesh = cache->mesh;
  double sum = 0, local[MAX_NODES];
  for (ptrdiff_t k = 0; cache->table.form->has_point_source && k < mesh->leaves.count; k++) {
    const int t = mesh->leaves.at[k];
    const triangle shape = tree_triangle(mesh, t);
    const double weight = weight_near_sources(cache->table.form, &shape);
    if (weight == 1) continue;
    gather(degree_of(cache), mesh, t, u, local);
    sum += (1 - weight) * leaf_energy(cache, t, local);
  }
  return sum;
}

KERNEL double weigh(int p, const summation *job, piece pairs) {
  const int n = triangle_size(p), stride = 1 + (pairs.end - pairs.begin) / SAMPLES;
  double weight = 0, u[MAX_NODES];
  for (int j = pairs.begin; j < pairs.end; j += stride)
    EACH_LEAF (t, job->cache->mesh, j) {
      const double *matrix = cached_matrix(p, job->cache, t);
      gather(p, job->cache->mesh, t, job->u, u);
      for (int i = 0; i < n; i++) weight += stride * fabs(matrix[i * n + i]) * square(u[i]);
    }
  return weight;
}

VECTORIZED strata_status weigh_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  summation *job = context;
  job->sums[pairs.index] = BY_DEGREE(degree_of(job->cache), weigh, job, pairs);
  return STRATA_OK;
}

double rounding_on_tree(const element_cache *cache, const double *u) {
  return DBL_EPSILON * sqrt(sum_over_pairs(cache, u, weigh_piece));
}
