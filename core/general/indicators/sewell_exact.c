/* Sewell's indicator: the integral of the exact solution's largest second derivative (1989, section 3). */
#include "fem/composite.h"
#include "general/indicator.h"

enum { BATCH_POINTS = 384 };

/* The second derivatives are singular at a corner, where one rule would be far off. */
enum { LEAST_DEPTH = 2 };

static strata_status integrate(const assembled_problem *problem, int k, double *integral,
                               strata_error *error) {
  const area_rule *rule = &problem->setting->basis->rule;
  const double area = leaf_area(&problem->leaves, k);
  const int depth = max_int(LEAST_DEPTH, dense_depth(problem->leaves.geometry, rule->count, area)),
            parts = 1 << depth, root = problem->leaves.at[k].root;
  double x[BATCH_POINTS], y[BATCH_POINTS], second[CURVATURES * BATCH_POINTS];
  composite_rule walk = {rule, leaf_map(&problem->leaves, k), .depth = depth};
  for (int points; (points = composite_points(&walk, BATCH_POINTS, x, y));) {
    TRY(form_sample(problem->setting->form, &problem->setting->form->curvature,
                    &(evaluation_points){1, points, x, y, &root, NULL}, second, error));
    for (int i = 0; i < points; i++)
      *integral += area / parts * rule->weight[i % rule->count] *
                   larger(fabs(second[i]), larger(fabs(second[points + i]), fabs(second[2 * points + i])));
  }
  return STRATA_OK;
}

strata_status sewell_exact(const solved_problem *solved, double *of_leaf, strata_error *error) {
  for (int k = 0; k < solved->problem->leaves.count; k++)
    TRY(integrate(solved->problem, k, &of_leaf[k], error));
  return STRATA_OK;
}
