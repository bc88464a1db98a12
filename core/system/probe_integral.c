/* An integral over leaves or along sides.
 *
 * One of a flux on the boundary, with the weight w, is corrected by Green's formula. With W for w at the
 * vertices, it gains the residual r(u; W) of the equation alone, less the integral of n.F W on the boundary.
 * Its error is then like the square of the energy's. */
#include <float.h>

#include "system/integrate.h"
#include "system/probe.h"

typedef struct {
  adaptive_sum sum;
  double coarse; /* the solution's value */
} leaf_integral;

typedef struct {
  probe *p;
  leaf_integral *of_leaf;
  double *loads; /* local ones */
} integral_job;

static void job_free(integral_job *job) {
  free(job->of_leaf);
  free(job->loads);
}

typedef struct {
  const program *formula;
  double local[MAX_RATED_LOCAL];
} formula_on_leaf;

static strata_status formula_density(void *context, sample *s, double *values, strata_error *error) {
  (void)error;
  const formula_on_leaf *f = context;
  find_state(s, f->local);
  TRY(evaluate_program(s, f->formula));
  memcpy(values, s->values.at, (size_t)s->site->count * sizeof *values);
  return STRATA_OK;
}

/* For a formula that is linear in the state alone, the rule is exact. */
static strata_status integrate_vector(const probe *p, workspace *w, int leaf, const site *rule,
                                      const discrete_problem *of, adaptive_sum *sum, strata_error *error) {
  const system_solution *s = p->solution;
  const expressions *formula = &p->measure->formula;
  *sum = (adaptive_sum){0};
  if (!varies(formula) && !formula->steps.results && !p->linear->slope.nonlinear &&
      !needs_metric(s->mesh.form->geometry, s->mesh.leaves.at[leaf].root)) {
    TRY(sample_measure(p, &w->sample, leaf, rule, of));
    for (int q = 0; q < rule->count; q++) {
      sum->value += w->sample.weight[q] * w->sample.values.at[q];
      sum->size += w->sample.weight[q] * fabs(w->sample.values.at[q]);
    }
    return STRATA_OK;
  }
  formula_on_leaf f = {.formula = &formula->code};
  gather_state(of, leaf, of->x.at, rule->degree, f.local);
  const double wanted =
      s->estimate.variation > 0 ? 0.01 * square(s->estimate.error) / s->estimate.variation : 0;
  const adaptive_rule how = {formula_density,
                             &f,
                             formula->steps.results ? &formula->steps : NULL,
                             varies(formula),
                             larger(1e-13, smaller(1e-4, wanted)),
                             0};
  return integrate_adaptively(&how, w, &s->mesh, leaf, rule, sum, error);
}

static strata_status integrate_site(const integral_job *job, workspace *w, int leaf, int edge, double factor,
                                    strata_error *error) {
  const probe *p = job->p;
  const discrete_problem *reference = &p->solution->reference;
  const site *rule = &sites_on(&reference->space, leaf)->rule[1 + edge];
  leaf_integral *own = &job->of_leaf[leaf];
  adaptive_sum coarse, fine;
  TRY(integrate_vector(p, w, leaf, rule, &p->solution->solved, &coarse, error));
  TRY(integrate_vector(p, w, leaf, rule, reference, &fine, error));
  own->sum = (adaptive_sum){own->sum.value + factor * fine.value, own->sum.size + factor * fine.size,
                            own->sum.doubt + factor * fine.doubt};
  own->coarse += factor * coarse.value;
  if (p->measure->formula.steps.depends & ON_SOLUTION)
    own->sum.doubt += factor * fabs(fine.value - coarse.value);
  TRY(sample_measure(p, &w->sample, leaf, rule, reference));
  return add_measure_load(p, &w->sample, factor, job->loads + reference->space.first_local.at[leaf]);
}

/* ---- Green's formula ---- */

static strata_status find_lift(probe *p) {
  const system_solution *s = p->solution;
  const int m = s->reference.space.fields;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(workspace_create(&w));
  TRY(ALLOCATE(p->lift, vector_size(&s->reference.space)));
  for (int side = 0; side < s->mesh.corner.count; side++)
    for (int end = 0;
         end < 2 && s->mesh.leaves.across[side].triangle == NO_TRIANGLE && weight_on_side(p, side) > 0;
         end++) {
      TRY(site_at_point(&w->site, s->reference.space.degree.at[side / 3], side % 3,
                        along_edge(side % 3, end)));
      TRY(sample_measure(p, &w->sample, side / 3, &w->site, &s->reference));
      TRY(evaluate_program(&w->sample, &p->linear->flux_weights));
      for (int field = 0; field < m; field++)
        if (isfinite(w->sample.values.at[field]))
          p->lift[vertex_of(&s->mesh, side, end) * m + field] =
              weight_on_side(p, side) * w->sample.values.at[field];
    }
  return STRATA_OK;
}

/* Adds the term of one site to the leaf's balance. */
static strata_status add_balance(const discrete_problem *d, workspace *w, int leaf, int edge,
                                 const double *local, const weak_terms *q, const test_functions *tests,
                                 double factor, double *residual, strata_error *error) {
  const bool with_matrix = w->matrix.count;
  TRY(sample_integrand(&w->sample, d->space.mesh, leaf, &sites_on(&d->space, leaf)->rule[1 + edge], local, q,
                       with_matrix, error));
  add_local_residual(&w->sample, q, tests, factor, residual);
  if (with_matrix) add_local_matrix(&w->sample, q, tests, factor, w->matrix.at);
  return STRATA_OK;
}

/* Beside the measure's own sides, a flux that a rule gives is taken from the rule. */
static strata_status balance_side(const probe *p, workspace *w, int side, const double *local,
                                  double *residual, strata_error *error) {
  static const double NO_TESTS[PARTS * MAX_GAUSS * MAX_NODES] = {0};
  const discrete_problem *d = &p->solution->reference;
  const system_mesh *mesh = d->space.mesh;
  test_functions tests = {0};
  if ((mesh->leaves.across[side].triangle != NO_TRIANGLE &&
       tagged_edge(mesh->leaves.at[side / 3].tags, side % 3) < 0) ||
      is_on_axis(mesh->form->geometry, start_side_of(mesh, side)))
    return STRATA_OK;
  for (int field = 0; field < d->space.fields && weight_on_side(p, side) == 0; field++) {
    const boundary_condition *rule = rule_on(mesh, field, side);
    double factor;
    const weak_terms *q = flux_rule_on(mesh, field, side, &factor);
    if (!rule || rule->kind == FLUX) tests.of_field[field] = NO_TESTS;
    if (q) TRY(add_balance(d, w, side / 3, side % 3, local, q, NULL, factor, residual, error));
  }
  return add_balance(d, w, side / 3, side % 3, local, &mesh->form->system->normal_flux, &tests, -1, residual,
                     error);
}

/* The leaf's share of r(u; v) less the integral of n.F v on its edges that are on the boundary or have a
 * rule; and perhaps the matrix of that. */
static strata_status integrate_balance(const probe *p, workspace *w, int leaf, const discrete_problem *of,
                                       bool with_matrix, double *residual, strata_error *error) {
  const discrete_problem *d = &p->solution->reference;
  const int m = d->space.fields, order = m * shapes_on(&d->space, leaf);
  double local[MAX_RATED_LOCAL];
  test_functions tests;
  gather_state(of, leaf, of->x.at, d->space.degree.at[leaf], local);
  zero_between(residual, 0, order, sizeof *residual);
  w->matrix.count = 0;
  if (with_matrix) TRY(EXTEND(w->matrix, order * order));
  TRY(find_tests(w, sites_on(&d->space, leaf), m, d->upwind.count ? d->upwind.at + (ptrdiff_t)leaf * m : NULL,
                 &tests));
  TRY(add_balance(d, w, leaf, INSIDE, local, &d->space.mesh->form->system->equation, &tests, 1, residual,
                  error));
  for (int side = 3 * leaf; side < 3 * leaf + 3; side++)
    TRY(balance_side(p, w, side, local, residual, error));
  return STRATA_OK;
}

static strata_status correct_leaf(const integral_job *job, workspace *w, int leaf, strata_error *error) {
  const system_solution *s = job->p->solution;
  const modal_space *space = &s->reference.space;
  const int order = space->fields * shapes_on(space, leaf);
  double lift[MAX_LOCAL], residual[MAX_LOCAL];
  gather_local(space, leaf, job->p->lift, lift);
  if (long_dot(order, lift, lift) == 0) return STRATA_OK;
  TRY(integrate_balance(job->p, w, leaf, &s->solved, false, residual, error));
  job->of_leaf[leaf].coarse += long_dot(order, lift, residual);
  TRY(integrate_balance(job->p, w, leaf, &s->reference, true, residual, error));
  job->of_leaf[leaf].sum.value += long_dot(order, lift, residual);
  for (int j = 0; j < order; j++)
    job->loads[space->first_local.at[leaf] + j] += long_dot(order, w->matrix.at + j * order, lift);
  return STRATA_OK;
}

/* ---- All leaves ---- */

static strata_status integrate_on_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const integral_job *job = context;
  const probe *p = job->p;
  const system_mesh *mesh = &p->solution->mesh;
  if (p->measure->place == IN_REGION)
    return is_outside(p, leaf) ? STRATA_OK : integrate_site(job, w, leaf, INSIDE, 1, error);
  for (int side = 3 * leaf; side < 3 * leaf + 3; side++)
    if (weight_on_side(p, side) > 0 && !is_on_axis(mesh->form->geometry, start_side_of(mesh, side)))
      TRY(integrate_site(job, w, leaf, side % 3, weight_on_side(p, side), error));
  return p->lift ? correct_leaf(job, w, leaf, error) : STRATA_OK;
}

strata_status take_integral(probe *p, strata_error *error) {
  const modal_space *space = &p->solution->reference.space;
  SCOPED_BY(job_free) integral_job job = {.p = p};
  TRY(ALLOCATE(job.of_leaf, space->degree.count));
  TRY(ALLOCATE(job.loads, space->first_local.at[space->degree.count]));
  if (p->measure->reads_flux) TRY(find_lift(p));
  TRY(for_each_leaf(space, integrate_on_leaf, &job, error));
  for (int k = 0; k < space->degree.count; k++) {
    const leaf_integral *own = &job.of_leaf[k];
    if (!isfinite(own->sum.value) && !p->reading.defect.kind)
      p->reading.defect = defect_in_leaf(p, UNDEFINED, (location){k, CENTROID});
    p->reading.value += own->sum.value;
    p->reading.noise += 16 * DBL_EPSILON * own->sum.size;
    p->reading.shares[k] += own->sum.doubt;
    p->change += own->sum.value - own->coarse;
    scatter_local(space, k, job.loads + space->first_local.at[k], p->load);
  }
  return STRATA_OK;
}
