/* A solid that is free to move has a solution only if its loads do no work on its free motions. What
 * quadrature leaves of that work is taken off the force, and its pins go where the mean of u along each
 * motion is zero. */
#pragma once

#include "system/bodies.h"

/* Sets the problem's relief, and the bodies' imbalance. */
strata_status balance_bodies(body_table *bodies, discrete_problem *d, strata_error *error);

/* Moves the pins by the rigid motion that takes the mean out of its solution. */
strata_status centre_bodies(const body_table *bodies, discrete_problem *d);
