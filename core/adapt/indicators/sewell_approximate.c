/* Sewell's indicator from the computed solution: its gradient is averaged at the vertices, and differentiated
 * again (1989, section 3). */
#include "adapt/indicator.h"
#include "adapt/linear.h"

typedef struct {
  vec2 sum;
  int count;
} gradients;

strata_status sewell_approximate(const space *s, const indicators *found, strata_error *error) {
  (void)error;
  SCOPED linear_triangle *all = NULL;
  SCOPED gradients *around = NULL;
  TRY(list_linear(s, &all));
  TRY(ALLOCATE(around, node_count(s)));
  for (int i = 0; i < 3 * s->mesh.slots; i++) {
    gradients *at = &around[all[i / 3].v[i % 3]];
    *at = (gradients){plus(at->sum, all[i / 3].gradient), at->count + 1};
  }
  for (int slot = 0; slot < s->mesh.slots; slot++) {
    const linear_triangle *t = &all[slot];
    vec2 of_x = {0, 0}, of_y = {0, 0};
    for (int i = 0; i < 3; i++) {
      const vec2 mean = times(1.0 / around[t->v[i]].count, around[t->v[i]].sum);
      of_x = plus(of_x, times(mean.x, hat_gradient(t, i)));
      of_y = plus(of_y, times(mean.y, hat_gradient(t, i)));
    }
    found->own.at[slot] =
        affine_area(&t->map) * larger(larger(fabs(of_x.x), fabs(of_y.y)), fabs(of_x.y + of_y.x) / 2);
  }
  return STRATA_OK;
}
