/* How far a solution of degree 1 is from solving the equation, inside each leaf and on its edges. */
#pragma once

#include "general/indicators/linear.h"

enum { EDGE_POINTS = 3, INNER_POINTS = 6 };

/* At the points of the basis's line rule. */
typedef struct {
  bool dirichlet;
  double outflow[EDGE_POINTS];  /* n.K grad u */
  double residual[EDGE_POINTS]; /* what a condition supplies, less the outflow on both sides */
} edge_residual;

typedef struct {
  const edge_residual *sides; /* three */
  const area_rule *rule;      /* of degree 4, at whose points the rest are */
  double k[COEFFICIENTS * INNER_POINTS];
  double inside[INNER_POINTS]; /* f - c u */
} residuals;

/* Sets each leaf's indicator to what `judge` makes of its residuals. */
typedef strata_status (*residual_judge)(const assembled_problem *problem, const linear_triangle *t,
                                        const residuals *r, double *indicator, strata_error *error);
strata_status judge_residuals(const solved_problem *solved, residual_judge judge, double *of_leaf,
                              strata_error *error);
