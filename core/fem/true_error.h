/* The error against the exact solution, by adaptive quadrature: a fragment is bisected while two rules
 * disagree on it. */
#pragma once

#include "fem/discretization.h"

typedef struct {
  double energy, largest;
  double *squared_energy_in, *largest_in; /* zeros for each leaf, or NULL if not wanted */
} true_errors;

/* `leaves` are all of the present mesh. `scale` is a guess at the energy error, for the quadrature. */
strata_status measure_errors(const discretization *d, leaf_mesh *leaves, const double *u, double scale,
                             true_errors *found, strata_error *error);
