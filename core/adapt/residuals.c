#include "adapt/linear.h"

/* Leaves out what the other side adds to the residual. */
static strata_status sample_side(const space *s, const linear_triangle *t, int e, edge_residual *side,
                                 strata_error *error) {
  const double *along = s->basis->line.point;
  const ruled_edge edge = edge_of(s->eq, &s->mesh, t->leaf, e);
  const vec2 normal = edge_normal(t, e);
  vec2 reference[EDGE_POINTS];
  double x[EDGE_POINTS], y[EDGE_POINTS], k[COEFFICIENTS * EDGE_POINTS],
      data[RULE_RESULTS * EDGE_POINTS] = {0};
  for (int q = 0; q < EDGE_POINTS; q++) reference[q] = just_inside(along_edge(e, along[q]));
  frame_points(&t->frame, EDGE_POINTS, reference, x, y);
  TRY(sample_coefficients(s->eq, &(sites){1, EDGE_POINTS, x, y, &edge.root, NULL}, k, error));
  if (is_flux(&edge)) TRY(edge_values(s->eq, &edge, EDGE_POINTS, along, data, error));
  side->dirichlet = is_dirichlet(&edge);
  for (int q = 0; q < EDGE_POINTS; q++) {
    const double u = linear_value(t, along_edge(e, along[q]));
    side->outflow[q] = inner(normal, conduct(k, EDGE_POINTS, q, t->gradient)) / norm(normal);
    side->residual[q] = data[q] - data[RULE_ALPHA * EDGE_POINTS + q] * u - side->outflow[q];
  }
  return STRATA_OK;
}

strata_status list_edge_residuals(const space *s, const linear_triangle *all, edge_residual **sides,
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

strata_status sample_inside(const space *s, const area_rule *rule, const linear_triangle *t,
                            inner_residual *at, strata_error *error) {
  const int root = root_of(&s->mesh, t->leaf);
  double x[INNER_POINTS], y[INNER_POINTS];
  const sites where = {1, INNER_POINTS, x, y, &root, NULL};
  frame_points(&t->frame, INNER_POINTS, rule->point, x, y);
  TRY(sample_coefficients(s->eq, &where, at->k, error));
  TRY(equation_sample(s->eq, &s->eq->source, &where, at->residual, error));
  for (int q = 0; q < INNER_POINTS; q++)
    at->residual[q] -= at->k[REACTION * INNER_POINTS + q] * linear_value(t, rule->point[q]);
  return STRATA_OK;
}
