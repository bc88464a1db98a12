#include <float.h>

#include "run/measure.h"

typedef struct {
  const space *s;
  double integral[MAX_PIECES], weight[MAX_PIECES];
} summation;

KERNEL void add_up(int p, summation *job, piece items) {
  const space *s = job->s;
  const int n = triangle_size(p);
  double integral = 0, weight = 0;
  for (int k = items.begin; k < items.end; k++) {
    const int t = s->mesh.leaves.at[k];
    const double *matrix = element_matrix(p, &s->elements, s->element.at[t]);
    double u[MAX_NODES];
    gather(p, &s->mesh, t, s->u.at, u);
    integral += area_of(s, t) * dot(n, s->basis->mean, u);
    double own = 0;
    for (int i = 0; i < n; i++) own += matrix[i * n + i] * square(u[i]);
    weight += fabs(own);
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
