/* Sewell's indicator: the integral of the exact solution's largest second derivative (1989, section 3). */
#include "adapt/indicator.h"

enum { BATCH_POINTS = 384 };

static strata_status integrate(const space *s, int t, double *integral, strata_error *error) {
  const area_rule *rule = &s->basis->rule;
  const int depth = max_int(2, dense_depth(s, area_of(s, t))), parts = 1 << depth,
            root = root_of(&s->mesh, t);
  double x[BATCH_POINTS], y[BATCH_POINTS], second[CURVATURES * BATCH_POINTS];
  dense_walk walk = {rule, tree_map(&s->mesh, t), .depth = depth};
  for (int points; (points = next_dense_points(&walk, BATCH_POINTS, x, y));) {
    TRY(form_sample(s->form, &s->form->curvature, &(evaluation_points){1, points, x, y, &root, NULL}, second,
                    error));
    for (int i = 0; i < points; i++)
      *integral += area_of(s, t) / parts * rule->weight[i % rule->count] *
                   larger(fabs(second[i]), larger(fabs(second[points + i]), fabs(second[2 * points + i])));
  }
  return STRATA_OK;
}

strata_status sewell_exact(const space *s, const indicators *found, strata_error *error) {
  for (int k = 0; k < s->mesh.slots; k++) {
    const int t = s->mesh.leaves.at[k];
    TRY(integrate(s, t, &found->own.at[slot_of(&s->mesh, t)], error));
  }
  return STRATA_OK;
}
