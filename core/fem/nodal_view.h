/* A solution as its values at the nodes of one degree: what its errors and its quantities are measured on.
 *
 * Where the leaves have degrees of their own, it is the highest, and the discrete space is smaller than that
 * of the nodes. */
#pragma once

#include "fem/discretization.h"
#include "linalg/solver.h"

typedef struct nodal_view nodal_view;
struct nodal_view {
  const discretization *d;  /* for its mesh and its basis; it may have no methods */
  const linear_operator *a; /* for its size, its fixed nodes and its ties */
  const double *u;
  solver *solver; /* it has just solved for u */

  /* NULL unless the space is smaller: as solve_aside, with its context. */
  strata_status (*solve)(const nodal_view *view, const double *b, double *x, double target, double rounding,
                         strata_error *error);
  const void *context;
};

static inline bool has_smaller_space(const nodal_view *view) { return view->solve; }

/* As solver_solve_aside, in the discrete space. b has the load of each nodal function. */
static inline strata_status solve_aside(const nodal_view *view, double *b, double *x, double target,
                                        double rounding, strata_error *error) {
  return view->solve ? view->solve(view, b, x, target, rounding, error)
                     : solver_solve_aside(view->solver, b, x, target, rounding, error);
}
