/* How the error of each leaf falls with its degree.
 *
 * In a basis that rises by degree and is orthonormal in energy, the squared error at degree k is that at the
 * leaf's own degree plus the squares of the coefficients between the two. */
#pragma once

#include "adapt/hp_strategy.h"
#include "hp/system.h"

/* Sets the degrees and the tails, from a function and its squared indicators. */
void measure_decay(const hp_system *system, const hp_function *f, const double *squared, leaf_decay *decay);

/* For a goal, whose error on a leaf is about the product of those of u and of its dual solution z. That has
 * values at the nodes of `raised`, and an indicator for each leaf. */
strata_status multiply_by_dual(const hp_system *system, const leaf_mesh *raised, const double *z,
                               const double *indicators, leaf_decay *decay);
