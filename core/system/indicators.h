/* What can steer a system in place of its estimate: the true errors, and the user's own error density. */
#pragma once

#include "system/estimate.h"

/* Each writes a number for each leaf. */

/* The squared error in the norm of the estimate, and the largest difference of any field. */
strata_status measure_true_errors(const system_estimate *e, double *squared, double *largest,
                                  strata_error *error);

/* The integral of error_density. */
strata_status integrate_error_density(const system_estimate *e, double *squared, strata_error *error);
