/* Bank and Sherman's indicator: the residual inside a triangle, and the jumps of the flux on its edges (1989,
 * section 3). The paper does not give its two constants. Both are 1/(24 K) here, as in Kelly, Gago,
 * Zienkiewicz and Babuska's estimate, which it calls nearly identical. */
#include "adapt/indicator.h"
#include "adapt/linear.h"

static double squared_indicator(const space *s, const area_rule *rule, const linear_triangle *t,
                                const inner_residual *inside, const edge_residual sides[3]) {
  const double h = diameter_of(t), area = frame_area(&t->frame);
  double divergence = 0, jumps = 0, residuals = 0, diffusion = 0;
  for (int e = 0; e < 3; e++)
    for (int q = 0; q < EDGE_POINTS; q++) {
      const double weight = s->basis->line.weight[q] * norm(edge_normal(t, e));
      divergence += weight * sides[e].outflow[q] / area;
      if (!sides[e].dirichlet) jumps += weight * square(sides[e].residual[q]);
    }
  for (int q = 0; q < INNER_POINTS; q++) {
    residuals += rule->weight[q] * area * square(inside->residual[q] + divergence);
    diffusion +=
        rule->weight[q] * (inside->k[K_XX * INNER_POINTS + q] + inside->k[K_YY * INNER_POINTS + q]) / 2;
  }
  return (h * h * residuals + h * jumps) / (24 * diffusion);
}

strata_status bank_sherman(const space *s, const indicators *found, strata_error *error) {
  SCOPED linear_triangle *all = NULL;
  SCOPED edge_residual *sides = NULL;
  area_rule rule;
  triangle_rule(&rule, 4);
  TRY(list_linear(s, &all));
  TRY(list_edge_residuals(s, all, &sides, error));
  for (int slot = 0; slot < s->mesh.slots; slot++) {
    inner_residual inside;
    TRY(sample_inside(s, &rule, &all[slot], &inside, error));
    found->own.at[slot] = sqrt(squared_indicator(s, &rule, &all[slot], &inside, sides + 3 * slot));
  }
  return STRATA_OK;
}
