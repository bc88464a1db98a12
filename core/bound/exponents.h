/* Near a vertex u is a sum of terms r^lambda phi(theta). The least lambda > 0 follows from the angles, from K
 * and from the conditions there. Below 1, the gradient is infinite unless that term is absent. */
#pragma once

#include "fem/discretization.h"

/* Lists the vertices of the start mesh whose lambda is below 1. `a` is the operator of the first mesh. */
strata_status find_singular_vertices(const discretization *d, const linear_operator *a, singular_list *found,
                                     strata_error *error);
