/* Multigrid for an assembled matrix that is symmetric and definite, with Galerkin's coarse matrices P'AP.
 *
 * The first coarse space has the leading unknowns alone, which are the values at vertices. Each further one
 * lacks the vertices that no other depends on, which take the mean of their two parents. A cycle makes a
 * sweep of Gauss and Seidel on the way down, and one back on the way up. */
#pragma once

#include "linalg/blocks.h"
#include "linalg/solver.h"

/* An unknown that is always kept, and a parent that is zero. */
enum { NO_PARENTS = -2, ZERO_PARENT = -1 };

typedef struct {
  int row[2];
} parent_rows;

typedef struct galerkin_cycle galerkin_cycle;

/* Replaces what `*cycle` held. `a` is a lower matrix and must outlast it; `parents` has one for each of its
 * first `vertices` rows. With 0 of them, the cycle is A's Cholesky factorisation. STRATA_SOLVE_FAILED,
 * without a message, if the coarsest matrix is not definite. */
strata_status galerkin_create(galerkin_cycle **cycle, const sparse_matrix *a, int vertices,
                              const parent_rows *parents);
void galerkin_destroy(galerkin_cycle *cycle);

/* x = A^-1 x by CG, until a step is below that share of the solution in the energy norm. Adds to `cycles`.
 * STRATA_SOLVE_FAILED, without a message and with x as it was, if that takes too many. */
strata_status galerkin_solve(galerkin_cycle *cycle, double accuracy, double *x, int *cycles,
                             interruption interrupt);
