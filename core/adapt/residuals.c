#include "adapt/linear.h"

/* Leaves out what the other side adds to the residual. */
static strata_status sample_side(const space *s, const linear_triangle *t, int e, edge_residual *side,
                                 strata_error *error) {
  const double *along = s->basis->line.point;
  const boundary_edge edge = edge_of(s->form, &s->mesh, t->leaf, e);
  const vec2 normal = edge_normal(t, e);
  vec2 reference[EDGE_POINTS];
  double x[EDGE_POINTS], y[EDGE_POINTS], k[COEFFICIENTS * EDGE_POINTS],
      data[BOUNDARY_RESULTS * EDGE_POINTS] = {0};
  for (int q = 0; q < EDGE_POINTS; q++) reference[q] = just_inside(along_edge(e, along[q]));
  affine_points(&t->map, EDGE_POINTS, reference, x, y);
  TRY(sample_coefficients(s->form, &(evaluation_points){1, EDGE_POINTS, x, y, &edge.root, NULL}, k, error));
  if (is_flux(&edge)) TRY(edge_values(s->form, &edge, EDGE_POINTS, along, data, error));
  side->dirichlet = is_dirichlet(&edge);
  for (int q = 0; q < EDGE_POINTS; q++) {
    const double u = linear_value(t, along_edge(e, along[q]));
    side->outflow[q] = inner(normal, times_diffusion(k, EDGE_POINTS, q, t->gradient)) / norm(normal);
    side->residual[q] = data[q] - data[BOUNDARY_ALPHA * EDGE_POINTS + q] * u - side->outflow[q];
  }
  return STRATA_OK;
}

static strata_status list_edge_residuals(const space *s, const linear_triangle *all, edge_residual **sides,
                                         strata_error *error) {
  TRY(ALLOCATE(*sides, 3 * (ptrdiff_t)s->mesh.slots));
  for (int i = 0; i < 3 * s->mesh.slots; i++) {
    const int across = all[i / 3].neighbor[i % 3];
    edge_residual *own = *sides + i;
    TRY(sample_side(s, &all[i / 3], i % 3, own, error));
    if (across < 0 || across > i) continue;
    edge_residual *other = *sides + across;
    for (int q = 0, back = EDGE_POINTS - 1; q < EDGE_POINTS; q++, back--)
      other->residual[back] = own->residual[q] += other->residual[back];
  }
  return STRATA_OK;
}

static strata_status sample_inside(const space *s, const linear_triangle *t, residuals *r,
                                   strata_error *error) {
  const int root = root_of(&s->mesh, t->leaf);
  double x[INNER_POINTS], y[INNER_POINTS];
  const evaluation_points where = {1, INNER_POINTS, x, y, &root, NULL};
  affine_points(&t->map, INNER_POINTS, r->rule->point, x, y);
  TRY(sample_coefficients(s->form, &where, r->k, error));
  TRY(form_sample(s->form, &s->form->source, &where, r->inside, error));
  for (int q = 0; q < INNER_POINTS; q++)
    r->inside[q] -= r->k[REACTION * INNER_POINTS + q] * linear_value(t, r->rule->point[q]);
  return STRATA_OK;
}

strata_status judge_residuals(const space *s, residual_judge judge, double *of_slot, strata_error *error) {
  SCOPED linear_triangle *all = NULL;
  SCOPED edge_residual *sides = NULL;
  area_rule rule;
  triangle_rule(&rule, 4);
  TRY(list_linear(s, &all));
  TRY(list_edge_residuals(s, all, &sides, error));
  for (int slot = 0; slot < s->mesh.slots; slot++) {
    residuals r = {sides + 3 * slot, .rule = &rule};
    TRY(sample_inside(s, &all[slot], &r, error));
    TRY(judge(s, &all[slot], &r, &of_slot[slot], error));
  }
  return STRATA_OK;
}
