#include "system/discrete.h"

/* The sine of the angle from which a flow enters through a wall. */
static const double ENTERING = 0.1;

void discrete_free(discrete_problem *d) {
  modal_space_free(&d->space);
  constraints_free(&d->given);
  free(d->pins.at);
  free(d->relief.at);
  free(d->upwind.at);
  free(d->outward.at);
  free(d->signs.at);
  free(d->x.at);
  free(d->offsets.at);
}

strata_status discrete_prepare(discrete_problem *d) {
  const system_mesh *mesh = d->space.mesh;
  const int m = d->space.fields;
  d->x.count = d->offsets.count = d->upwind.count = d->outward.count = d->signs.count = 0;
  TRY(EXTEND(d->x, vector_size(&d->space)));
  TRY(EXTEND(d->offsets, mesh->form->system->in_time.order * d->x.count));
  if (mesh->form->system->equation.denominators) TRY(EXTEND(d->signs, mesh->leaves.count));
  if (!mesh->form->system->equation.convected) return STRATA_OK;
  TRY(EXTEND(d->upwind, (ptrdiff_t)mesh->leaves.count * m));
  TRY(EXTEND(d->outward, (ptrdiff_t)mesh->vertices * m));
  for (int side = 0; side < mesh->corner.count; side++)
    for (int field = 0; field < m && mesh->leaves.at[side / 3].tags; field++) {
      if (!holds_edges(rule_on(mesh, field, side))) continue;
      const vec2 from = leaf_point(&mesh->leaves, side / 3, side % 3),
                 along = minus(leaf_point(&mesh->leaves, side / 3, next3(side % 3)), from);
      const mapped_point at = geometry_map(mesh->form->geometry, mesh->leaves.at[side / 3].root, from);
      const vec3 normal = unit3(cross3(tangent_along(&at, along), cross3(at.tangent[0], at.tangent[1])));
      for (int end = 0; end < 2; end++) {
        vec3 *sum = &d->outward.at[vertex_of(mesh, side, end) * m + field];
        *sum = advanced3(*sum, 0.5, normal);
      }
    }
  return STRATA_OK;
}

void gather_state(const discrete_problem *d, int leaf, const double *x, int degree, double *local) {
  const equation_system *system = d->space.mesh->form->system;
  const int n = shapes_on(&d->space, leaf), size = system->fields * n, wanted = triangle_size(degree);
  gather_local(&d->space, leaf, x, local);
  for (int k = 0; k < system->in_time.order; k++) {
    double *rate = local + (k + 1) * size;
    gather_local(&d->space, leaf, d->offsets.at + k * d->x.count, rate);
    for (int i = 0; i < size; i++) rate[i] += d->shift * rate[i - size];
  }
  for (int field = rated_fields(system) - 1; field >= 0 && wanted > n; field--) {
    memmove(local + field * wanted, local + field * n, (size_t)n * sizeof *local);
    zero_between(local + field * wanted, n, wanted, sizeof *local);
  }
}

static void take_upwind(const discrete_problem *d, int leaf, const sample *s, vec2 *upwind) {
  const int m = d->space.fields;
  leaf_character found;
  find_character(s, s->site->degree, &found);
  for (int field = 0; field < m; field++) {
    bool held[3];
    const vec3 velocity = found.of_field[field].velocity;
    for (int i = 0; i < 3; i++) {
      const int index = d->space.mesh->corner.at[3 * leaf + i] * m + field;
      held[i] =
          d->given.fixed.at[index] && inner3(velocity, d->outward.at[index]) >= -ENTERING * norm3(velocity);
    }
    upwind[field] = upwind_at_wall(&found.of_field[field], s->site->degree, held);
  }
}

static void lag_flows(const sample *s, const weak_terms *q) {
  EACH_ITEM (own, q->slots)
    if (own->row % STATE_ROWS && own->column % STATE_ROWS == 0)
      zero_between(slot_row(s, q, own - q->slots.at), 0, s->site->count, sizeof(double));
}

strata_status integrate_element(const discrete_problem *d, workspace *w, int leaf, const double *x,
                                bool with_matrix, double *residual, strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const degree_sites *sites = sites_on(&d->space, leaf);
  const weak_terms *q = &mesh->form->system->equation;
  const int m = d->space.fields, order = m * shapes_on(&d->space, leaf);
  vec2 *upwind = d->upwind.count ? d->upwind.at + (ptrdiff_t)leaf * m : NULL;
  sample *s = &w->sample;
  double local[MAX_RATED_LOCAL];
  test_functions tests;
  w->matrix.count = 0;
  if (with_matrix) TRY(EXTEND(w->matrix, order * order));
  gather_state(d, leaf, x, d->space.degree.at[leaf], local);
  TRY(sample_integrand(s, mesh, leaf, &sites->rule[0], local, q, with_matrix, error));
  if (d->signs.count) d->signs.at[leaf] = denominator_signs(s, q);
  if (with_matrix && d->lagged) lag_flows(s, q);
  if (with_matrix && upwind) take_upwind(d, leaf, s, upwind);
  TRY(find_tests(w, sites, m, upwind, &tests));
  add_local_residual(s, q, &tests, 1, residual);
  if (with_matrix) add_local_matrix(s, q, &tests, 1, w->matrix.at);
  for (leaf_integrand it = ONLY_RULES; next_integrand(mesh, leaf, &it);) {
    TRY(sample_integrand(s, mesh, leaf, &sites->rule[1 + it.edge], local, it.q, with_matrix, error));
    add_local_residual(s, it.q, NULL, it.factor, residual);
    if (with_matrix) add_local_matrix(s, it.q, NULL, it.factor, w->matrix.at);
  }
  return STRATA_OK;
}

void sum_residual(const discrete_problem *d, const double *locals, const double *x, double *r) {
  for (int i = 0; i < vector_size(&d->space); i++) r[i] = d->relief.count ? -d->relief.at[i] : 0;
  for (int k = 0; k < d->space.degree.count; k++)
    scatter_local(&d->space, k, locals + d->space.first_local.at[k], r);
  EACH_ITEM (load, d->given.loads) r[load->index] -= load->value;
  add_contact_residual(&d->given, x, r);
}

typedef struct {
  double *locals; /* first, so that it can be SCOPED */
  const discrete_problem *d;
  const double *x;
} integration;

static strata_status integrate_residual(void *context, workspace *w, int leaf, strata_error *error) {
  const integration *job = context;
  return integrate_element(job->d, w, leaf, job->x, false, job->locals + job->d->space.first_local.at[leaf],
                           error);
}

strata_status find_residual(const discrete_problem *d, const double *x, double *r, strata_error *error) {
  SCOPED integration job = {NULL, d, x};
  TRY(ALLOCATE(job.locals, d->space.first_local.at[d->space.degree.count]));
  TRY(for_each_leaf(&d->space, integrate_residual, &job, error));
  sum_residual(d, job.locals, x, r);
  return STRATA_OK;
}

uint32_t all_signs(const discrete_problem *d) {
  uint32_t all = 0;
  EACH_ITEM (signs, d->signs) all |= *signs;
  return all;
}

strata_status find_signs(const discrete_problem *d, uint32_t *signs) {
  SCOPED double *r = NULL;
  *signs = 0;
  if (!d->signs.count) return STRATA_OK;
  TRY(ALLOCATE(r, d->x.count));
  const strata_status status = find_residual(d, d->x.at, r, NULL);
  if (status == STRATA_OK) *signs = all_signs(d);
  return status == STRATA_BAD_INPUT ? STRATA_OK : status;
}
