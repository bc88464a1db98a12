/* What the linearized equation is like on one leaf: how each field diffuses, reacts and is carried.
 *
 * Convection is stabilised as by Brooks and Hughes (SUPG). A field's test function is v + s.grad v, where the
 * second term multiplies the whole of g - div F and so costs no order:
 *
 *     s = h/(2p) max(0, 1 - 1/Pe) b/|b|,   Pe = |b| h/(2 p K)
 *
 * b is the leaf's mean velocity, and h its length along that. Where Pe < 1 the method is Galerkin's. */
#pragma once

#include "system/element.h"

typedef struct {
  double diffusion, strongest; /* along the weaker axis, and along the other */
  double reaction;             /* dg/du */
  vec3 velocity;
  double peclet;
  vec2 upwind; /* s, in reference coordinates */
} field_character;

/* All are means over the leaf. */
typedef struct {
  double volume; /* the leaf's own: its area, times the circumference about an axis */
  double squared_wave_number;
  field_character of_field[MAX_FIELDS];
} leaf_character;

/* From a sample of the linearized equation. `degree` is the p of the formulas. */
void find_character(const sample *s, int degree, leaf_character *found);

/* s for a leaf whose corners are on a wall or not: held, and not where the flow enters. Where the flow runs
 * into those, s turns toward them, so that they take the residual of the layer there (after Mizukami and
 * Hughes, Comput. Methods Appl. Mech. Eng. 50, 1985). */
vec2 upwind_at_wall(const field_character *own, int degree, const bool held[3]);

/* Makes the test functions of a leaf, in the workspace's spare. `upwind` has s for each field, or is NULL. */
strata_status find_tests(workspace *w, const degree_sites *sites, int fields, const vec2 *upwind,
                         test_functions *tests);
