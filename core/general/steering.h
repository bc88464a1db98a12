/* From a solution to the estimate, and to the indicators that marking goes by. */
#pragma once

#include "general/indicator.h"

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  const indicator_kind *kind;
  double lp;
  LIST(leaf_indicator) of_leaf;
  double order;    /* as in indicator_field */
  double estimate; /* the hierarchical one */
} steering;

/* Sets all but the rounding in `estimate`. Where the kind sees no error at all, the hierarchical indicator
 * steers. */
strata_status steering_measure(steering *found, assembled_problem *problem, const double *u,
                               error_estimate *estimate, strata_error *error);

/* As copy_indicators of a discretization. */
double steering_copy(const steering *found, float *squared);
