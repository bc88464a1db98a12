/* The error against the exact solution. */
#pragma once

#include "element/space.h"

typedef struct {
  double energy, largest;
  double *squared_energy_in, *largest_in; /* zeros for each slot, or NULL if not wanted */
} true_errors;

/* `scale` is a guess at the energy error, for the quadrature. */
strata_status measure_errors(const space *s, double scale, true_errors *found, strata_error *error);
