/* Solves the systems of a run one after another, each as closely as is worth while: by multigrid and CG where
 * that works, else directly. */
#pragma once

#include "base/report.h"
#include "linalg/cg.h"

/* Asked between cycles. A status other than STRATA_OK ends the solve with it. */
typedef struct {
  strata_status (*ask)(void *context);
  void *context;
} interruption;

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  bool direct; /* by choice, or from the system on for which multigrid has failed */
  interruption interrupt;

  cg cg;
  cholesky *factors;      /* on the cycle's coarsest mesh; of the present system if `exact` */
  int first_null_space;   /* its dimension */
  bool first;             /* the present system is */
  bool exact;             /* the preconditioner is the inverse */
  bool stalled;           /* CG had to shorten the last correction too much */
  double step;            /* the energy norm of the last correction, before CG shortened it */
  double contraction;     /* of the steps; the worst of late */
  double algebraic_error; /* estimated, in the energy norm */
  int cycles;             /* on this system */
} solver;

void solver_free(solver *sv);

/* Takes up A x = b, with x as the first guess; x keeps its values at the fixed nodes. It takes out of b what
 * lies in the null space. All three must stay in place until the next call. */
strata_status solver_begin(solver *sv, const linear_operator *a, double *b, double *x, strata_error *error);

/* Plain cycles, as in the thesis. */
strata_status solver_cycle(solver *sv, int cycles);

/* Cycles accelerated by CG, until the algebraic error is below `target` or the steps are below `rounding`. It
 * turns to the direct solver if they take too long. A last correction by a constant makes the fluxes balance.
 * It may be called again with a smaller target. */
strata_status solver_converge(solver *sv, double target, double rounding, strata_error *error);

/* Solves A x = b for another b, as solver_converge does, and leaves the present solution as it is. x is zero
 * at the fixed nodes. */
strata_status solver_solve_aside(solver *sv, double *b, double *x, double target, double rounding,
                                 strata_error *error);
