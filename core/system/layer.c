#include "system/layer.h"

#include <float.h>

/* A layer at a wall has the energy |b| jump^2/2 however thin it is, and so about LAYER_SHARE Pe (p/p_ref)^2
 * times what a leaf shows of it. The last degree of such a leaf has at least these shares of the energy of
 * any other, and of the linear one. */
static const double LAYER_SHARE = 3.5, OF_OTHERS = 0.1, OF_LINEAR = 3e-3;

double peclet_at_wall(const system_mesh *mesh, int leaf, int field, const leaf_character *found) {
  const field_character *own = &found->of_field[field];
  const double outward[3] = {-own->upwind.y, own->upwind.x + own->upwind.y, -own->upwind.x};
  for (int e = 0; e < 3; e++)
    if (outward[e] > 0 && holds_edges(rule_on(mesh, field, 3 * leaf + e)))
      return smaller(own->peclet, 1 / DBL_EPSILON);
  return 0;
}

double layer_factor(const double *spectrum, int p, int top, double peclet) {
  for (int k = 1; k < top; k++)
    if (spectrum[top] <= (k == 1 ? OF_LINEAR : OF_OTHERS) * spectrum[k]) return 0;
  return LAYER_SHARE * square((double)p / top) * peclet;
}
