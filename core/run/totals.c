#include <float.h>

#include "run/measure.h"

typedef struct {
  const space *s;
  double integral[MAX_PIECES], weight[MAX_PIECES];
} summation;

/* The size of the noise is all that matters, so on a large mesh a sample of the leaves gives it. */
KERNEL void add_up(int p, summation *job, piece items) {
  const space *s = job->s;
  const int n = triangle_size(p), stride = 1 + (items.end - items.begin) / 512;
  double integral = 0, weight = 0, u[MAX_NODES];
  for (int k = items.begin; k < items.end; k++) {
    gather(p, &s->mesh, s->mesh.leaves.at[k], s->u.at, u);
    integral += area_of(s, s->mesh.leaves.at[k]) * dot(n, s->basis->mean, u);
  }
  for (int k = items.begin; k < items.end; k += stride) {
    const double *matrix = element_matrix(p, &s->elements, s->element.at[s->mesh.leaves.at[k]]);
    gather(p, &s->mesh, s->mesh.leaves.at[k], s->u.at, u);
    for (int i = 0; i < n; i++) weight += stride * fabs(matrix[i * n + i]) * square(u[i]);
  }
  job->integral[items.index] = integral;
  job->weight[items.index] = weight;
}

VECTORIZED strata_status add_up_piece(void *context, piece items, strata_error *error) {
  (void)error;
  summation *job = context;
  BY_DEGREE(degree_of(job->s), add_up, job, items);
  return STRATA_OK;
}

totals measure_totals(const space *s) {
  summation job = {.s = s};
  parallel_for(s->threads, (int)s->mesh.leaves.count, 4096, add_up_piece, &job, NULL);
  return (totals){sum_pieces(job.integral), DBL_EPSILON * sqrt(sum_pieces(job.weight))};
}
