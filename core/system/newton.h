/* Newton's method, with steps x + t d for d = -J^-1 r(x). A linear problem takes one step.
 *
 * Where J is symmetric and definite, r is the gradient of an energy, and t is near its least along d. Else t
 * passes Deuflhard's natural monotonicity test: the next correction with the same J is shorter than (1 - t/4)
 * d, which does not depend on the units of the equations. While such corrections shrink fast, they are taken
 * without a new J. */
#pragma once

#include "system/jacobian.h"

#define THROUGH_POLE "a denominator of the equation passes through 0"

typedef struct {
  double tolerance; /* for a step, as a share of the solution */
  double enough;    /* the same, if that is slow to come */
  double accuracy;  /* of jacobian_solve */
  int most_jacobians;
  bool checks_uniqueness;
  bool singular; /* gets whether that is why it failed */
} newton_control;

/* From the problem's x, which obeys its constraints, to the solution. If there is none to be had it returns
 * STRATA_SOLVE_FAILED; x is then the last iterate, and the message tells how that came about. */
strata_status solve_by_newton(jacobian *j, newton_control *control, strata_error *error);

/* The same, but with the present Jacobian for as long as that serves. */
strata_status resume_newton(jacobian *j, newton_control *control, strata_error *error);

/* Picard's iteration, with K(u) from the last iterate. It is slow, but does not mind a K that rises and
 * falls. */
strata_status iterate_lagged(jacobian *j, const newton_control *control, strata_error *error);

/* One step with the present Jacobian. */
strata_status correct_solution(jacobian *j, const newton_control *control, strata_error *error);

/* Makes x obey its constraints by the change that the linearized equation would spread over the domain;
 * unless that crosses a pole. */
strata_status lift_given_values(jacobian *j, strata_error *error);
