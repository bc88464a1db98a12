#include "system/measures.h"

/* Multigrid's, for a dual problem. Only its difference in the two spaces matters, which is about the
 * estimate. */
static const double LEAST_ACCURACY = 1e-9, OF_ESTIMATE = 0.01;

/* On the product of two indicators, and on what quadrature misses: each can be a little short. */
static const double MARGIN = 2;

/* So many times the rounding of the solution, times the norm of the dual, is the rounding of a measure. */
static const double ROUNDING_MARGIN = 4;

void readings_free(system_readings *found) {
  free(found->measures);
  free(found->quantities);
  free(found->dual.at);
  free(found->dual_indicators.at);
  free(found->shares.at);
}

/* What a measure leaves for the goal. */
typedef struct {
  probe probe;        /* its load becomes the dual solution */
  double *indicators; /* of that, for each leaf */
} measurement;

static void measurement_free(measurement *m) {
  free(m->probe.reading.shares);
  free(m->probe.load);
  free(m->probe.lift);
  free(m->indicators);
  *m = (measurement){0};
}

typedef LIST(measurement) measurement_list;

static void measurements_free(measurement_list *all) {
  EACH_ITEM (m, *all) measurement_free(m);
  free(all->at);
}

/* Turns the load into the dual solution, and writes its squared indicators. `energy` gets its squared norm.
 */
static strata_status solve_duals(system_solution *s, double *z, double *of_group, double *energy,
                                 strata_error *error) {
  const modal_space *coarse = &s->solved.space, *fine = &s->reference.space;
  const double accuracy =
      larger(LEAST_ACCURACY, OF_ESTIMATE * smaller(0.01, s->estimate.error / sqrt(s->estimate.variation)));
  SCOPED double *own = NULL;
  SCOPED double *raised = NULL;
  TRY(ALLOCATE(own, vector_size(coarse)));
  TRY(ALLOCATE(raised, vector_size(fine)));
  memcpy(raised, z, (size_t)vector_size(fine) * sizeof *z);
  copy_between(fine, z, coarse, own);
  TRY(jacobian_solve(&s->jacobians[0], true, accuracy, own));
  TRY(jacobian_solve(&s->jacobians[1], true, accuracy, z));
  *energy = fabs(long_dot(vector_size(fine), raised, z));
  copy_between(coarse, own, fine, raised);
  return compare_functions(&s->estimate, z, raised, of_group, error);
}

static strata_status weigh_by_dual(system_solution *s, measurement *own, strata_error *error) {
  const system_estimate *e = &s->estimate;
  const int m = s->reference.space.fields, leaves = s->mesh.leaves.count;
  probe *p = &own->probe;
  SCOPED double *of_group = NULL;
  SCOPED double *products = NULL;
  double sum = 0, energy;
  TRY(ALLOCATE(of_group, (ptrdiff_t)leaves * m));
  TRY(ALLOCATE(products, leaves));
  TRY(solve_duals(s, p->load, of_group, &energy, error));
  for (int i = 0; p->lift && i < s->mesh.vertices * m; i++) p->load[i] -= p->lift[i];
  for (int k = 0; k < leaves; k++) {
    for (ptrdiff_t i = (ptrdiff_t)k * m; i < (k + 1) * (ptrdiff_t)m; i++) {
      products[k] += MARGIN * (1 + smaller(e->of_leaf.at[k].peclet, 1e6)) *
                     sqrt(share_of_reference(e->of_leaf.at[k].decay) * e->of_group.at[i]) * sqrt(of_group[i]);
      own->indicators[k] += of_group[i] / e->weight[i % m];
    }
    own->indicators[k] = sqrt(own->indicators[k]);
    sum += products[k];
  }
  const double wanted = larger(sum, 2 * fabs(p->change));
  for (int k = 0; k < leaves; k++) {
    const double share = sum > 0        ? products[k] / sum
                         : e->error > 0 ? e->of_leaf.at[k].squared / square(e->error)
                                        : 1.0 / leaves;
    p->reading.shares[k] += wanted * share + MARGIN * missed_share(e, k, p->load);
  }
  double lightest = INFINITY;
  for (int field = 0; field < m; field++) lightest = smaller(lightest, e->weight[field]);
  p->reading.noise += ROUNDING_MARGIN * e->rounding * sqrt(energy / lightest);
  return STRATA_OK;
}

/* A dual problem would have to go back through all times. So the error is the change from the solution, with
 * no cancelling between its coefficients. */
static void weigh_by_change(const system_solution *s, probe *p) {
  double sum = 0;
  for (ptrdiff_t i = 0; i < s->reference.x.count; i++)
    sum += fabs(p->load[i] * (s->reference.x.at[i] - s->estimate.coarse.at[i]));
  p->reading.shares[0] += larger(2 * fabs(p->change), sum);
}

static strata_status take_measure(system_solution *s, int index, measurement *own, strata_error *error) {
  const weak_form *form = s->mesh.form;
  const measure *m = &form->measures.at[index];
  probe *p = &own->probe;
  *p = (probe){s, m, .linear = &form->system->measures.at[index]};
  TRY(ALLOCATE(p->reading.shares, s->mesh.leaves.count));
  TRY(ALLOCATE(own->indicators, s->mesh.leaves.count));
  TRY(ALLOCATE(p->load, vector_size(&s->reference.space)));
  TRY(m->kind == INTEGRAL  ? take_integral(p, error)
      : m->kind == MAXIMUM ? take_maximum(p)
                           : take_point_value(p));
  const bool reads_solution = m->formula.code.depends & ON_SOLUTION;
  if (form->analysis == TRANSIENT)
    weigh_by_change(s, p);
  else if (!p->reading.defect.kind && reads_solution && !s->lacks_reference)
    TRY(weigh_by_dual(s, own, error));
  p->reading.error = p->reading.noise;
  for (int k = 0; k < s->mesh.leaves.count; k++) p->reading.error += p->reading.shares[k];
  mark_defect(&p->reading);
  return STRATA_OK;
}

static strata_status sum_goal(system_readings *found, const system_solution *s, const measurement_list *all) {
  found->dual.count = found->dual_indicators.count = found->shares.count = 0;
  TRY(EXTEND(found->dual, vector_size(&s->reference.space)));
  TRY(EXTEND(found->dual_indicators, s->mesh.leaves.count));
  TRY(EXTEND(found->shares, s->mesh.leaves.count));
  EACH_ITEM (own, *all) {
    double slope = 0;
    if (!own->indicators || s->lacks_reference) continue;
    TRY(goal_slope(s->mesh.form, found->measures, (int)(own - all->at), &slope));
    for (int i = 0; slope != 0 && i < found->dual.count; i++) found->dual.at[i] += slope * own->probe.load[i];
    for (int k = 0; slope != 0 && k < found->shares.count; k++) {
      found->dual_indicators.at[k] += fabs(slope) * own->indicators[k];
      found->shares.at[k] += fabs(slope) * own->probe.reading.shares[k];
    }
  }
  return STRATA_OK;
}

strata_status read_quantities(system_readings *found, system_solution *s, bool all, strata_error *error) {
  const weak_form *form = s->mesh.form;
  SCOPED_BY(measurements_free) measurement_list taken = {0};
  SCOPED bool *for_goal = NULL;
  if (!found->measures) TRY(ALLOCATE(found->measures, form->measures.count));
  if (!found->quantities) TRY(ALLOCATE(found->quantities, form->quantities.count));
  TRY(ALLOCATE(for_goal, form->measures.count));
  TRY(EXTEND(taken, form->measures.count));
  if (form->goal) find_measures(form->goal, for_goal);
  for (int k = 0; k < form->measures.count; k++) {
    if (!all && !for_goal[k]) continue;
    TRY(take_measure(s, k, &taken.at[k], error));
    found->measures[k] = taken.at[k].probe.reading;
    found->measures[k].shares = NULL;
    if (!for_goal[k]) measurement_free(&taken.at[k]);
  }
  TRY(combine_readings(form, found->measures, found->quantities));
  for (int i = 0; i < form->quantities.count && !is_estimate_sound(s); i++)
    found->quantities[i].error = found->quantities[i].defect.kind ? found->quantities[i].error : NAN;
  return form->goal ? sum_goal(found, s, &taken) : STRATA_OK;
}
