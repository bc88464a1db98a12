#include "system/integrals.h"

void integrate_fields(const sample *s, int count, const double *local, double *integrals) {
  const int n = shape_count(s->site);
  double of_shapes[MAX_NODES];
  product(n, s->site->count, s->site->tests.at + BY_VALUE * s->site->count * n, s->weight, of_shapes);
  for (int k = 0; k < count; k++) integrals[k] = long_dot(n, of_shapes, local + k * n);
}

strata_status integrate_solution(const discrete_problem *d, domain_integrals *sums) {
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(workspace_create(&w));
  *sums = (domain_integrals){0};
  for (int leaf = 0; leaf < d->space.degree.count; leaf++) {
    double local[MAX_LOCAL], integrals[MAX_FIELDS];
    gather_local(&d->space, leaf, d->x.at, local);
    sample_leaf(&w->sample, d->space.mesh, leaf, sites_on(&d->space, leaf)->rule, false);
    integrate_fields(&w->sample, d->space.fields, local, integrals);
    for (int q = 0; q < w->sample.site->count; q++) sums->volume += w->sample.weight[q];
    for (int field = 0; field < d->space.fields; field++) sums->of_field[field] += integrals[field];
  }
  return STRATA_OK;
}
