/* A guaranteed bound on the error in the energy norm (Prager and Synge).
 *
 * The error is the largest R(v) / |v|. Any flux that balances the residual R bounds that by its own energy.
 * docs/method.md has the steps, and what the guarantee assumes. */
#pragma once

#include "bound/drains.h"

/* What balances residuals on one mesh. The caller sets the first three of `space`; the rest starts as zeros.
 * It points into itself. */
typedef struct {
  broken_space space;
  floors least;
  hybrid_elements elements;
  drainage drains;

  /* Of the solution. */
  residual r;
  double looseness;   /* its fluxes over what was expected, before they were sharpened */
  double *indicators; /* each leaf's share of the bound */
  double *lifted;     /* the part of that which the given values cause */
} equilibrator;

/* `scale` is that of the error of u. */
strata_status equilibrator_init(equilibrator *eq, const double *u, double scale, strata_error *error);
void equilibrator_free(equilibrator *eq);

/* Writes each leaf's share of the bound on R(v) / |v|, and sets that bound. It uses up the residual.
 * `expected` is about the true value, or NaN if the fluxes are taken to be as loose as the solution's. */
strata_status equilibrate(equilibrator *eq, residual *r, double expected, double *indicators, double *bound);

/* The same for the solution, with its algebraic error and that in the given values. */
strata_status bound_error(equilibrator *eq, const nodal_view *view, const error_estimate *estimate,
                          double *bound, strata_error *error);
