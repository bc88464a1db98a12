/* Sewell's indicator from the computed solution: its gradient is averaged at the vertices, and differentiated
 * again (1989, section 3). */
#include "general/indicators/linear.h"

typedef struct {
  vec2 sum;
  int count;
} gradients;

strata_status sewell_approximate(const solved_problem *solved, double *of_leaf, strata_error *error) {
  (void)error;
  const leaf_mesh *leaves = &solved->problem->leaves;
  SCOPED gradients *around = NULL;
  TRY(ALLOCATE(around, leaves->node_count));
  for (int k = 0; k < leaves->count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    for (int i = 0; i < 3; i++)
      around[t.v[i]] = (gradients){plus(around[t.v[i]].sum, t.gradient), around[t.v[i]].count + 1};
  }
  for (int k = 0; k < leaves->count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    vec2 of_x = {0, 0}, of_y = {0, 0};
    for (int i = 0; i < 3; i++) {
      const vec2 mean = times(1.0 / around[t.v[i]].count, around[t.v[i]].sum);
      of_x = plus(of_x, times(mean.x, hat_gradient(&t, i)));
      of_y = plus(of_y, times(mean.y, hat_gradient(&t, i)));
    }
    of_leaf[k] = affine_area(&t.map) * larger(larger(fabs(of_x.x), fabs(of_y.y)), fabs(of_x.y + of_y.x) / 2);
  }
  return STRATA_OK;
}
