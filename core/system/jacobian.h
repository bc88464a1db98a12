/* The Jacobian of a discrete problem, ready to solve with.
 *
 * The modes inside each leaf are eliminated (static condensation), and the rest is assembled. While that
 * matrix proves symmetric and definite, a small one is factored by Cholesky and a large one gets multigrid.
 * Any other is factored by LU. */
#pragma once

#include "linalg/galerkin.h"
#include "linalg/lu.h"
#include "linalg/solver.h"
#include "system/discrete.h"

/* The caller sets the first three; the rest starts as zeros. */
typedef struct {
  discrete_problem *problem;
  interruption interrupt;
  bool direct;     /* by choice, or since multigrid has failed */
  bool general;    /* some matrix was not symmetric */
  bool indefinite; /* a linear problem's was symmetric, but not definite */
  int cycles;      /* of multigrid, since the caller cleared it */
  sparse_matrix matrix;
  double *inner; /* the dense_lu factors of each leaf */
  ptrdiff_t *first_inner;
  block_rows places; /* for each leaf with inner unknowns: how many they are, their indices, and then the rows
                        of the others */
  galerkin_cycle *cycle;
  sparse_lu *lu;
} jacobian;

/* Leaves it empty, but with what it has learnt. */
void jacobian_release(jacobian *j);

/* Above so many rows, a first guess saves cycles. */
enum { MOST_DIRECT_ROWS = 20000 };

/* Makes it for x, and writes the residual there. STRATA_SOLVE_FAILED, without a message, if it is singular.
 */
strata_status jacobian_update(jacobian *j, const double *x, double *r, strata_error *error);

/* Turns a residual into the change that has it, and that keeps fixed entries and ties; or the same for the
 * transpose. Multigrid leaves about `accuracy` times the change. */
strata_status jacobian_solve(jacobian *j, bool transposed, double accuracy, double *x);

/* Sets whether rounding alone keeps it from being singular. */
strata_status is_nearly_singular(jacobian *j, bool *singular);
