#include "hp/decay.h"

enum { GRAIN = 256 };

/* A typical polynomial's energy grows with the distortion of its triangle. */
static const double HALF_SQUARE_DISTORTION = 1.1547;

VECTORIZED void find_tails(const hp_system *system, int leaf, const double *coefficients, double squared,
                           double *tail) {
  const int p = system->space.degree.at[leaf], n = triangle_size(p);
  const hp_element *e = element_on(&system->elements, leaf);
  const double scale =
      e->scale * e->conditioning.distortion / HALF_SQUARE_DISTORTION * weight_of_leaf(&system->space, leaf);
  double c[MAX_NODES];
  block_product(n, n, MAX_NODES, system->space.tables->to_orthonormal, coefficients, c);
  tail[p] = squared;
  for (int k = p; k > 0; k--) {
    const double *own = c + triangle_size(k - 1);
    tail[k - 1] = tail[k] + scale * long_dot(k + 1, own, own);
  }
}

typedef struct {
  const hp_system *system;
  const hp_function *f;
  const double *squared;
  leaf_decay *decay;
} measurement;

static strata_status measure_piece(void *context, piece leaves, strata_error *error) {
  (void)error;
  const measurement *job = context;
  for (int k = leaves.begin; k < leaves.end; k++) {
    job->decay[k].degree = job->f->degree[k];
    find_tails(job->system, k, coefficients_of(job->f, k), job->squared[k], job->decay[k].tail);
  }
  return STRATA_OK;
}

void measure_decay(const hp_system *system, const hp_function *f, const double *squared, leaf_decay *decay) {
  parallel_for(system->space.threads, f->count, GRAIN, measure_piece,
               &(measurement){system, f, squared, decay}, NULL);
}

strata_status multiply_by_dual(const hp_system *system, const leaf_mesh *raised, const double *z,
                               const double *indicators, leaf_decay *decay) {
  const int n = triangle_size(raised->layout->degree);
  SCOPED double *from_nodes = NULL;
  TRY(ALLOCATE(from_nodes, n * n));
  tabulate_from_nodes(system->space.tables, raised->layout, from_nodes);
  for (int k = 0; k < raised->count; k++) {
    double values[MAX_NODES] = {0}, coefficients[MAX_NODES], tail[MAX_DEGREE + 1];
    leaf_values(raised, k, z, values);
    product(n, n, from_nodes, values, coefficients);
    find_tails(system, k, coefficients, square(indicators[k]), tail);
    for (int j = 0; j <= decay[k].degree; j++) decay[k].tail[j] = sqrt(decay[k].tail[j]) * sqrt(tail[j]);
  }
  return STRATA_OK;
}
