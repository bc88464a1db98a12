#include <float.h>

#include "run/measure.h"

typedef struct {
  const space *s;
  double integral[MAX_PIECES], weight[MAX_PIECES];
} summation;

/* The size of the noise is all that matters, so on a large mesh a sample of the pairs gives it. */
KERNEL void add_up(int p, summation *job, piece pairs) {
  const space *s = job->s;
  const int n = triangle_size(p), stride = 1 + (pairs.end - pairs.begin) / 256;
  double integral = 0, weight = 0, u[MAX_NODES];
  for (int j = pairs.begin; j < pairs.end; j++) {
    const int leaves = s->mesh.leaf_bits.at[j];
    if (!leaves) continue;
    double all[MAX_PAIR], mean[2] = {0};
    gather_pair(p, &s->mesh, j, s->u.at, all);
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      pick_child(p, &s->mesh, k, all, u);
      if (leaves >> k & 1) mean[k / 2] += dot(n, s->basis->mean, u);
    }
    integral += area_of(s, 4 * j) * mean[0] + area_of(s, 4 * j + 2) * mean[1];
  }
  for (int j = pairs.begin; j < pairs.end; j += stride)
    EACH_LEAF (t, &s->mesh, j) {
      const double *matrix = element_matrix(p, &s->elements, s->element.at[t]);
      gather(p, &s->mesh, t, s->u.at, u);
      for (int i = 0; i < n; i++) weight += stride * fabs(matrix[i * n + i]) * square(u[i]);
    }
  job->integral[pairs.index] = integral;
  job->weight[pairs.index] = weight;
}

VECTORIZED strata_status add_up_piece(void *context, piece items, strata_error *error) {
  (void)error;
  summation *job = context;
  BY_DEGREE(degree_of(job->s), add_up, job, items);
  return STRATA_OK;
}

totals measure_totals(const space *s) {
  summation job = {.s = s};
  parallel_for(s->threads, (int)s->mesh.pairs.count, 2048, add_up_piece, &job, NULL);
  return (totals){sum_pieces(job.integral), DBL_EPSILON * sqrt(sum_pieces(job.weight))};
}
