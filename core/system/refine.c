#include "system/refine.h"

/* A marker counts nodes, and the run the unknowns of all fields. */
static void count_in_nodes(const system_solution *s, marker *m) {
  const int fields = s->solved.space.fields;
  m->nodes = (m->nodes + fields - 1) / fields;
}

strata_status refine_system(system_solution *s, marker *m, const double *squared, double order) {
  SCOPED leaf_indicator *all = NULL;
  TRY(ALLOCATE(all, s->mesh.leaves.count));
  for (int k = 0; k < s->mesh.leaves.count; k++)
    all[k] = (leaf_indicator){sqrt(squared[k]), squared[k], squared[k]};
  count_in_nodes(s, m);
  return m->strategy->refine(m, &(indicator_field){&s->mesh.leaves, all, order, true});
}

/* The spectrum gives the tails their shape, and `squared` their size. */
static void find_tails(const system_solution *s, int leaf, const double *spectrum, double squared,
                       double *tail) {
  const int p = s->solved.space.degree.at[leaf], top = s->reference.space.degree.at[leaf];
  const double beyond = tail_of(spectrum, p, top);
  tail[p] = squared;
  for (int k = p; k > 0; k--) tail[k - 1] = tail[k] + spectrum[k] * (beyond > 0 ? squared / beyond : 1);
}

strata_status refine_system_hp(system_solution *s, marker *m, const hp_strategy *strategy, int least_degree,
                               const system_readings *goal) {
  const system_estimate *e = &s->estimate;
  SCOPED leaf_decay *decay = NULL;
  double dual_weight[MAX_FIELDS], spectrum[MAX_DEGREE + 1], dual[MAX_DEGREE + 1];
  TRY(ALLOCATE(decay, s->mesh.leaves.count));
  for (int field = 0; field < s->solved.space.fields; field++) dual_weight[field] = 1 / e->weight[field];
  for (int k = 0; k < s->mesh.leaves.count; k++) {
    leaf_decay *own = &decay[k];
    *own = (leaf_decay){s->solved.space.degree.at[k], .vertex = NO_VERTEX};
    for (int side = 3 * k; side < 3 * k + 3; side++) {
      const double exponent = exponent_at(&s->corners, s->mesh.corner.at[side]);
      if (exponent == 0 || (own->exponent > 0 && own->exponent <= exponent)) continue;
      own->vertex = s->mesh.corner.at[side];
      own->exponent = exponent;
    }
    own->coefficients_vary = e->missed.count && varies(&s->mesh.form->system->equation.values);
    find_own_spectrum(e, k, spectrum);
    find_tails(s, k, spectrum, goal ? 1 : e->of_leaf.at[k].squared, own->tail);
    if (!goal) continue;
    find_spectrum(e, k, goal->dual.at, dual_weight, spectrum);
    find_tails(s, k, spectrum, 1, dual);
    for (int j = 0; j <= own->degree; j++)
      own->tail[j] = goal->shares.at[k] * sqrt(own->tail[j]) * sqrt(dual[j]);
  }
  count_in_nodes(s, m);
  return strategy->refine(m, &(decay_field){&s->mesh.leaves, decay, least_degree, MAX_SYSTEM_DEGREE,
                                            s->solved.space.entries, &s->degree});
}
