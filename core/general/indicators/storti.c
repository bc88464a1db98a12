/* Storti, Nigro and Idelsohn's estimate of the interpolation error in a norm L_p: their equation 6, from the
 * second derivatives of equation 7. That equation holds at inner vertices. On the boundary it needs the
 * boundary term of its integration by parts, or it would find curvature in a plane. */
#include "general/indicators/linear.h"

/* Integrals against a vertex's hat function. */
typedef struct {
  vec2 of_x, of_y; /* the gradients of u_x and of u_y */
  double area;
} curvature;

static void add_triangle(const linear_triangle *t, curvature *at_vertex) {
  const double area = affine_area(&t->map);
  for (int i = 0; i < 3; i++) {
    vec2 weight = times(-area, hat_gradient(t, i));
    for (int e = 0; e < 3; e++)
      if (e != next3(i) && is_on_boundary(t, e)) weight = plus(weight, times(0.5, edge_normal(t, e)));
    curvature *sum = &at_vertex[t->v[i]];
    *sum = (curvature){plus(sum->of_x, times(t->gradient.x, weight)),
                       plus(sum->of_y, times(t->gradient.y, weight)), sum->area + area / 3};
  }
}

strata_status storti(const solved_problem *solved, double *of_leaf, strata_error *error) {
  (void)error;
  const leaf_mesh *leaves = &solved->problem->leaves;
  SCOPED curvature *at_vertex = NULL;
  TRY(ALLOCATE(at_vertex, leaves->node_count));
  for (int k = 0; k < leaves->count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    add_triangle(&t, at_vertex);
  }
  for (int k = 0; k < leaves->count; k++) {
    const linear_triangle t = linear_leaf(solved, k);
    double phi = 0;
    for (int i = 0; i < 3; i++) {
      const curvature *c = &at_vertex[t.v[i]];
      phi = larger(phi, (fabs(c->of_x.x) + fabs(c->of_x.y) + fabs(c->of_y.x) + fabs(c->of_y.y)) / c->area);
    }
    of_leaf[k] = phi * square(diameter_of(&t) / 2) * pow(affine_area(&t.map), 1 / solved->lp);
  }
  return STRATA_OK;
}
