#include "fem/poles.h"

#include "form/evaluate.h"

/* A power of the distance changes by more than this factor from NEAR to just inside. */
static const double NEAR = 1e-3, GROWTH = 10;

strata_status is_pole(const weak_form *form, const leaf_mesh *leaves, location where, bool *pole) {
  const affine_map map = leaf_map(leaves, where.leaf);
  double x[2], y[2], k[COEFFICIENTS][2];
  affine_points(&map, 2, (vec2[]){just_inside(where.reference), between(where.reference, CENTROID, NEAR)}, x,
                y);
  TRY(form_evaluate(form, &form->coefficients.code,
                    &(evaluation_points){1, 2, x, y, &leaves->at[where.leaf].root, NULL}, (double *)k));
  *pole = k[K_XX][0] + k[K_YY][0] > GROWTH * (k[K_XX][1] + k[K_YY][1]);
  return STRATA_OK;
}
