/* The solution phase: brings u to the solution of the linear system, as closely as is worth while. */
#pragma once

#include "solve/multigrid.h"
#include "solve/system.h"

/* Asked between cycles. A status other than STRATA_OK ends the solve with it. */
typedef struct {
  strata_status (*ask)(void *context);
  void *context;
} interruption;

typedef struct {
  space *space;
  bool direct; /* by choice, or because multigrid has failed on this problem */
  interruption interrupt;

  linear_system system;
  floating_pieces pieces;
  multigrid multigrid;
  direct_solver *factor; /* of the start mesh; of the leaves if `direct` */
  int floating_at_start;

  double_list b, r;       /* the load and the residual b - A u */
  double_list z, d, ad;   /* CG: the preconditioned residual, the direction and A times it */
  double d_ad;            /* 0 before the first direction */
  double step;            /* the energy norm of the last correction, before CG shortened it */
  double contraction;     /* of the steps; the worst of late */
  double algebraic_error; /* estimated, in the energy norm */
  int cycles;             /* in this phase */
  bool stalled;
  bool exact; /* the preconditioner is the inverse */
} solver;

void solver_init(solver *sv, space *s, bool direct, interruption interrupt);
void solver_free(solver *sv);

/* Sets up the system of the current mesh. The first call must be on the start mesh. */
strata_status solver_begin(solver *sv, strata_error *error);

/* Plain V-cycles, as in the thesis. */
strata_status solver_cycle(solver *sv, int cycles);

/* V-cycles accelerated by CG, until the algebraic error is below `target` or the steps are below `noise`.
 * Turns to the direct solver if they take too long. May be called again with a smaller target. */
strata_status solver_converge(solver *sv, double target, double noise, strata_error *error);

/* Corrects u by a constant at the free nodes so that their residuals sum to zero. The fluxes then balance. */
void solver_balance(solver *sv);

/* u' A u */
double solver_energy(const solver *sv);
