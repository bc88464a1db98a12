#include "transient/conserve.h"

#include "transient/gauge.h"

/* That of a free unknown, which vertices that are tied share; or -1. */
static int row_at(const discrete_problem *d, int side, int field) {
  const int index = d->space.mesh->corner.at[side] * d->space.fields + field;
  return d->given.negated.at[index] ? -1 : d->given.row.at[index];
}

/* `sums` has for each row the weighted integral of its hat function, and then what each vector is to gain by
 * it. */
static strata_status share_out(const discrete_problem *d, sample *s, int leaf, const double *lost,
                               double *sums) {
  const equation_system *system = d->space.mesh->form->system;
  const int m = system->fields, vectors = 1 + system->in_time.order;
  const site *rule = sites_on(&d->space, leaf)->rule;
  double local[MAX_RATED_LOCAL], masses[MAX_FIELDS][MAX_ORDER], hats[MAX_NODES];
  sample_leaf(s, d->space.mesh, leaf, rule, false);
  if (system->in_time.masses.depends & ON_SOLUTION) {
    gather_solution(d, leaf, local);
    find_state(s, local);
  }
  TRY(find_masses(s, masses));
  product(shape_count(rule), rule->count, rule->tests.at + BY_VALUE * rule->count * shape_count(rule),
          s->weight, hats);
  for (int field = 0; field < m; field++) {
    const double mass = masses[field][masses[field][1] > 0];
    int free = 0;
    for (int i = 0; i < 3; i++) free += row_at(d, 3 * leaf + i, field) >= 0;
    for (int i = 0; i < 3 && isfinite(mass); i++) {
      const ptrdiff_t row = row_at(d, 3 * leaf + i, field);
      if (row < 0) continue;
      double *own = sums + row * (1 + vectors);
      own[0] += mass * hats[i];
      for (int k = 0; k < vectors; k++)
        own[1 + k] += mass * lost[(k * d->space.degree.count + leaf) * m + field] / free;
    }
  }
  return STRATA_OK;
}

strata_status restore_integrals(discrete_problem *d, const double *lost) {
  const int vectors = 1 + d->space.mesh->form->system->in_time.order;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  SCOPED double *sums = NULL;
  TRY(workspace_create(&w));
  TRY(ALLOCATE(sums, (ptrdiff_t)d->given.vertex_rows * (1 + vectors)));
  for (int leaf = 0; leaf < d->space.degree.count; leaf++) TRY(share_out(d, &w->sample, leaf, lost, sums));
  for (int i = 0; i < d->space.mesh->vertices * d->space.fields; i++) {
    if (d->given.row.at[i] < 0 || d->given.negated.at[i]) continue;
    const double *own = sums + (ptrdiff_t)d->given.row.at[i] * (1 + vectors);
    for (int k = 0; k < vectors && own[0] > 0; k++)
      (k ? d->offsets.at + (k - 1) * d->x.count : d->x.at)[i] += own[1 + k] / own[0];
  }
  return STRATA_OK;
}
