/* The solution in the hierarchical basis. The coefficient of a node that a division added is u there, minus
 * what the divided cell interpolates. At a node of the start mesh it is u. */
#pragma once

#include "result/builder.h"

/* Adds `hierarchical_coefficient` and `level`. */
strata_status add_hierarchical_coefficients(const snapshot_builder *b);
