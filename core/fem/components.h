/* Finds the null space of an operator, among the constants on the connected components of the domain. */
#pragma once

#include "fem/basis.h"
#include "linalg/operator.h"
#include "mesh/leaves.h"

/* False once it is known to be empty. A component can cease to be singular, when refinement finds a small
 * patch of reaction. */
static inline bool may_be_singular(const null_space *null) {
  return !null->component_of_root || null->dimension;
}

/* Brings the operator's null space up to date; `leaves` must be all of its mesh. */
strata_status update_null_space(const linear_operator *a, const basis *tables, const leaf_mesh *leaves);
