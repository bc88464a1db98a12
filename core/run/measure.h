/* The figures of the history, from the current solution. */
#pragma once

#include "solve/solver.h"

typedef struct {
  double integral;
  double noise; /* the energy norm of rounding u */
} totals;
totals measure_totals(const space *s);

/* Adds what flows in under each boundary rule. Uses up the solver's residual. */
strata_status measure_fluxes(solver *sv, double *fluxes, strata_error *error);

/* The error against the exact solution. `scale` is a guess at the energy error, for the quadrature. */
strata_status measure_errors(const space *s, double scale, double *energy_error, double *max_error,
                             strata_error *error);

/* K times a gradient, from coefficients at point i of `count`. */
static inline vec2 conduct(const double *k, int count, int i, vec2 gradient) {
  const double xx = k[K_XX * count + i], yy = k[K_YY * count + i], xy = k[K_XY * count + i];
  return (vec2){xx * gradient.x + xy * gradient.y, xy * gradient.x + yy * gradient.y};
}

/* A point of the reference triangle moved just inside, where a coefficient that jumps has the triangle's
 * value. */
static inline vec2 just_inside(vec2 reference) { return between(reference, (vec2){1.0 / 3, 1.0 / 3}, 1e-6); }
