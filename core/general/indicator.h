/* The registry of the indicators that can steer the refinement. Each but the first is a file in indicators/.
 *
 * The estimate is always the hierarchical one, so that a tolerance means the same under every indicator. */
#pragma once

#include "general/assembly.h"

typedef enum { IN_ENERGY, IN_MAXIMUM, IN_LP } indicator_norm;

/* What an indicator is given. */
typedef struct {
  assembled_problem *problem;
  const double *u;
  const error_estimate *estimate; /* the hierarchical one */
  indicator_norm norm;
  double lp; /* the p of IN_LP */
} solved_problem;

/* Sets an indicator for each leaf, not squared. They are zeros before. */
typedef strata_status indicator_function(const solved_problem *solved, double *of_leaf, strata_error *error);

/* driver/strategy.c refuses a run that lacks one of these. */
enum {
  NEEDS_DEGREE_1 = 1,
  NEEDS_EQUATION = 2,
  NEEDS_BISECTION = 4,
  NEEDS_EXACT = 8,
  NEEDS_CURVATURE = 16,
  NEEDS_DENSITY = 32
};

typedef struct {
  const char *name;
  indicator_function *measure; /* NULL for the hierarchical indicator, and for one that only a system has */
  indicator_norm norm;
  unsigned needs;
} indicator_kind;

/* The kinds in turn, the default first; NULL after the last. */
const indicator_kind *indicator_at(int index);

indicator_function sewell_exact, sewell_approximate, bank_sherman, bank_weiser, dirichlet_1, dirichlet_5,
    true_error, storti;
