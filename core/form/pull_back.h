/* From the user's shape to the charts. With the map's derivative J, the weight w and d = w sqrt(det J'J):
 *
 *     K -> d J+ K J+'     c, f -> d c, d f     g, alpha -> w |J t| g, w |J t| alpha     grad u -> J' grad u
 *
 * where J+ is the pseudoinverse of J, and t the unit tangent of an edge. The weak form then has the same
 * terms on the flat triangles, so the spaces stay nested, and no discretization needs to know. */
#pragma once

#include "form/evaluate.h"

/* In place; `mapped` has an entry for each point. */
void pull_back(const geometry *g, transformation law, const evaluation_points *where,
               const mapped_point *mapped, double *values);
