/* Adaptive quadrature on a leaf or one of its edges: a part is halved while the rule on its halves disagrees
 * with that on the whole. */
#pragma once

#include "system/sample.h"

typedef struct {
  /* Writes the integrand at the points of a sample, which has no state as yet. */
  strata_status (*density)(void *context, sample *s, double *values, strata_error *error);
  void *context;
  const program *steps;      /* or NULL: it is run after `density`, and changes where that can jump */
  bool dense;                /* it can have narrow features, so large leaves are halved in any case */
  double relative, absolute; /* the tolerance; the second is for a whole leaf */
} adaptive_rule;

typedef struct {
  double value;
  double size;  /* the integral of the magnitude */
  double doubt; /* an estimate of its error */
} adaptive_sum;

/* Adds to `sum`. */
strata_status integrate_adaptively(const adaptive_rule *how, workspace *w, const system_mesh *mesh, int leaf,
                                   const site *rule, adaptive_sum *sum, strata_error *error);
