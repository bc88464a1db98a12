/* What can steer a system in place of its estimate: the true errors, and the user's own error density. */
#pragma once

#include "system/estimate.h"

/* For each leaf: the squared error in the norm of the estimate, and the largest difference of any field. */
strata_status measure_true_errors(const system_estimate *e, double *squared, double *largest,
                                  strata_error *error);

/* The same for the whole domain, where the first is not squared. */
strata_status sum_true_errors(const system_estimate *e, double *energy, double *largest, strata_error *error);

/* For each leaf: the integral of error_density. */
strata_status integrate_error_density(const system_estimate *e, double *squared, strata_error *error);
