/* Bank and Weiser's third estimate: the energy of a Neumann problem for the error in one triangle, solved
 * with a quadratic bump on each edge. An inner edge supplies half of the flux's jump (1989, section 3). */
#include "general/indicators/residuals.h"

typedef struct {
  double matrix[9], load[3];
} bump_problem;

static void add_inside(const linear_triangle *t, const residuals *r, bump_problem *local) {
  for (int q = 0; q < INNER_POINTS; q++) {
    const vec2 at = r->rule->point[q];
    const double hat[3] = {1 - at.x - at.y, at.x, at.y}, weight = r->rule->weight[q] * affine_area(&t->map);
    double bump[3];
    vec2 slope[3];
    for (int e = 0; e < 3; e++) {
      bump[e] = 4 * hat[e] * hat[next3(e)];
      slope[e] =
          plus(times(4 * hat[e], hat_gradient(t, next3(e))), times(4 * hat[next3(e)], hat_gradient(t, e)));
    }
    for (int i = 0; i < 3; i++) {
      const vec2 flow = times_diffusion(r->k, INNER_POINTS, q, slope[i]);
      local->load[i] += weight * (r->inside[q] * bump[i] - inner(flow, t->gradient));
      for (int j = 0; j < 3; j++)
        local->matrix[3 * j + i] +=
            weight * (inner(flow, slope[j]) + r->k[REACTION * INNER_POINTS + q] * bump[i] * bump[j]);
    }
  }
}

static void add_edges(const line_rule *line, const linear_triangle *t, const edge_residual sides[3],
                      bump_problem *local) {
  for (int e = 0; e < 3; e++)
    for (int q = 0; q < EDGE_POINTS; q++) {
      const double flux = sides[e].outflow[q] + sides[e].residual[q] / (is_on_boundary(t, e) ? 1 : 2);
      local->load[e] +=
          line->weight[q] * norm(edge_normal(t, e)) * 4 * line->point[q] * (1 - line->point[q]) * flux;
    }
}

/* On a Dirichlet edge the error is known: the data minus their interpolant. */
static strata_status solve_for_error(const assembled_problem *problem, const linear_triangle *t,
                                     const bump_problem *local, double *energy, strata_error *error) {
  double bumps[3] = {0};
  bool known[3];
  for (int e = 0; e < 3; e++) {
    const boundary_edge edge = leaf_edge(problem->setting->form, &problem->leaves, t->leaf, e);
    known[e] = is_dirichlet(&edge);
    if (!known[e]) continue;
    double g[BOUNDARY_RESULTS];
    TRY(edge_values(problem->setting->form, &edge, 1, (double[]){0.5}, g, error));
    bumps[e] = g[BOUNDARY_G] - linear_value(t, along_edge(e, 0.5));
  }
  *energy = solve_free(3, local->matrix, local->load, known, bumps);
  return STRATA_OK;
}

static strata_status of_triangle(const assembled_problem *problem, const linear_triangle *t,
                                 const residuals *r, double *indicator, strata_error *error) {
  bump_problem local = {{0}, {0}};
  add_inside(t, r, &local);
  add_edges(&problem->setting->basis->line, t, r->sides, &local);
  return solve_for_error(problem, t, &local, indicator, error);
}

strata_status bank_weiser(const solved_problem *solved, double *of_leaf, strata_error *error) {
  return judge_residuals(solved, of_triangle, of_leaf, error);
}
