/* Bank and Sherman's indicator: the residual inside a triangle, and the jumps of the flux on its edges (1989,
 * section 3). The paper does not give its two constants. Both are 1/(24 K) here, as in Kelly, Gago,
 * Zienkiewicz and Babuska's estimate, which it calls nearly identical. */
#include "general/indicators/residuals.h"

static const double KELLY = 24;

static strata_status of_triangle(const assembled_problem *problem, const linear_triangle *t,
                                 const residuals *r, double *indicator, strata_error *error) {
  (void)error;
  const double h = diameter_of(t), area = affine_area(&t->map);
  double divergence = 0, jumps = 0, inside = 0, diffusion = 0;
  for (int e = 0; e < 3; e++)
    for (int q = 0; q < EDGE_POINTS; q++) {
      const double weight = problem->setting->basis->line.weight[q] * norm(edge_normal(t, e));
      divergence += weight * r->sides[e].outflow[q] / area;
      if (!r->sides[e].dirichlet) jumps += weight * square(r->sides[e].residual[q]);
    }
  for (int q = 0; q < INNER_POINTS; q++) {
    inside += r->rule->weight[q] * area * square(r->inside[q] + divergence);
    diffusion += r->rule->weight[q] * (r->k[K_XX * INNER_POINTS + q] + r->k[K_YY * INNER_POINTS + q]) / 2;
  }
  *indicator = sqrt((h * h * inside + h * jumps) / (KELLY * diffusion));
  return STRATA_OK;
}

strata_status bank_sherman(const solved_problem *solved, double *of_leaf, strata_error *error) {
  return judge_residuals(solved, of_triangle, of_leaf, error);
}
