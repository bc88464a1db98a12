/* Rounded coefficients. The V-cycle is only a preconditioner, so where leaves have elements of their own it
 * takes K and c as constant on each parent, and rounds them to a bin. All parents in one bin then share their
 * children's elements, and so their stencils. */
#pragma once

#include "fem/elements.h"

/* The rounded mean of K and c on the reference triangle, to within 10% of the energy of any function. */
typedef uint64_t coefficient_bin;
enum { NO_BIN = 0 };

coefficient_bin bin_of(const coefficient_mean *mean);
coefficient_mean middle_of(coefficient_bin bin);
