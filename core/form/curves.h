/* The option `curves`: lines such as `x^2 + y^2 = 1 on inner`, which say that those edges lie on that curve.
 */
#pragma once

#include "form/form.h"
#include "geometry/bending.h"

/* Bends those edges. Without `on`, they are the borders that have both ends on the curve. */
strata_status follow_curves(bending *bent, const form_text *text, warning_list *warnings,
                            strata_error *error);
