/* Where K is infinite, as 1/x is on the axis, K grad u has a limit, but the product of its factors has none.
 */
#pragma once

#include "fem/basis.h"
#include "form/form.h"

/* How far toward a leaf's centroid the flux can be trusted. */
#define CLEAR_OF_POLE 0.3

/* Whether K grows without bound toward a point on the rim of a leaf. */
strata_status is_pole(const weak_form *form, const leaf_mesh *leaves, location where, bool *pole);
