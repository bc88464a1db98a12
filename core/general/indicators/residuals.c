#include "general/indicators/residuals.h"

/* Leaves out what the other side adds to the residual. */
static strata_status sample_side(const assembled_problem *problem, const linear_triangle *t, int e,
                                 edge_residual *side, strata_error *error) {
  const double *along = problem->setting->basis->line.point;
  const boundary_edge edge = leaf_edge(problem->setting->form, &problem->leaves, t->leaf, e);
  const vec2 normal = edge_normal(t, e);
  vec2 reference[EDGE_POINTS];
  double x[EDGE_POINTS], y[EDGE_POINTS], k[COEFFICIENTS * EDGE_POINTS],
      data[BOUNDARY_RESULTS * EDGE_POINTS] = {0};
  for (int q = 0; q < EDGE_POINTS; q++) reference[q] = just_inside(along_edge(e, along[q]));
  affine_points(&t->map, EDGE_POINTS, reference, x, y);
  TRY(form_sample(problem->setting->form, &problem->setting->form->coefficients,
                  &(evaluation_points){1, EDGE_POINTS, x, y, &edge.root, NULL}, k, error));
  if (is_flux(&edge)) TRY(edge_values(problem->setting->form, &edge, EDGE_POINTS, along, data, error));
  side->dirichlet = is_dirichlet(&edge);
  for (int q = 0; q < EDGE_POINTS; q++) {
    const double u = linear_value(t, along_edge(e, along[q]));
    side->outflow[q] = inner(normal, times_diffusion(k, EDGE_POINTS, q, t->gradient)) / norm(normal);
    side->residual[q] = data[q] - data[BOUNDARY_ALPHA * EDGE_POINTS + q] * u - side->outflow[q];
  }
  return STRATA_OK;
}

static strata_status sample_edges(const solved_problem *solved, edge_residual *sides, strata_error *error) {
  for (int k = 0; k < solved->problem->leaves.count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    for (int e = 0; e < 3; e++) {
      edge_residual *own = sides + 3 * (ptrdiff_t)k + e;
      TRY(sample_side(solved->problem, &t, e, own, error));
      if (is_on_boundary(&t, e) || t.across[e].triangle > k) continue;
      edge_residual *other = sides + 3 * (ptrdiff_t)t.across[e].triangle + t.across[e].edge;
      for (int q = 0, back = EDGE_POINTS - 1; q < EDGE_POINTS; q++, back--)
        other->residual[back] = own->residual[q] += other->residual[back];
    }
  }
  return STRATA_OK;
}

static strata_status sample_inside(const assembled_problem *problem, const linear_triangle *t, residuals *r,
                                   strata_error *error) {
  const int root = problem->leaves.at[t->leaf].root;
  double x[INNER_POINTS], y[INNER_POINTS];
  const evaluation_points where = {1, INNER_POINTS, x, y, &root, NULL};
  affine_points(&t->map, INNER_POINTS, r->rule->point, x, y);
  TRY(form_sample(problem->setting->form, &problem->setting->form->coefficients, &where, r->k, error));
  TRY(form_sample(problem->setting->form, &problem->setting->form->source, &where, r->inside, error));
  for (int q = 0; q < INNER_POINTS; q++)
    r->inside[q] -= r->k[REACTION * INNER_POINTS + q] * linear_value(t, r->rule->point[q]);
  return STRATA_OK;
}

strata_status judge_residuals(const solved_problem *solved, residual_judge judge, double *of_leaf,
                              strata_error *error) {
  const assembled_problem *problem = solved->problem;
  SCOPED edge_residual *sides = NULL;
  area_rule rule;
  triangle_rule(&rule, 4);
  TRY(ALLOCATE(sides, 3 * (ptrdiff_t)problem->leaves.count));
  TRY(sample_edges(solved, sides, error));
  for (int k = 0; k < problem->leaves.count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    residuals r = {sides + 3 * (ptrdiff_t)k, .rule = &rule};
    TRY(sample_inside(problem, &t, &r, error));
    TRY(judge(problem, &t, &r, &of_leaf[k], error));
  }
  return STRATA_OK;
}
