/* What the loop over phases knows of a solution. There is an engine for the scalar, definite equation, on any
 * of its discretizations, one for systems, and one for modes. */
#pragma once

#include "adapt/marking.h"
#include "linalg/solver.h"
#include "result/run.h"

/* Of the last solve; the last three as of the last `examine`. */
typedef struct {
  int unknowns;
  int degree; /* the highest */
  double estimate, relative_estimate;
  bool solved;           /* the algebraic error is well below the estimate */
  double relative_error; /* what `tolerance` applies to: the goal's, the eigenvalues', or else the larger of
                            estimate and bound */
  bool at_precision;     /* that is all rounding */
} standing;

typedef struct engine engine;

typedef struct {
  void (*destroy)(engine *e);
  /* On the hierarchy's present mesh. `predicted` is the factor on the error since the last one, or NaN. */
  strata_status (*solve)(engine *e, double predicted, strata_error *error);
  /* Finds the bound and the quantities. Between the steps of a phase, not `all` of those are needed. NULL if
   * there are none. */
  strata_status (*examine)(engine *e, bool all, strata_error *error);
  standing (*standing)(const engine *e);
  /* Step number `step` of a phase. */
  strata_status (*refine)(engine *e, marker *m, int step, strata_error *error);
  /* After `examine`: fills in a phase's values, and the columns that are not the loop's own. */
  strata_status (*record)(engine *e, phase *record, strata_error *error);
  /* The true errors in the energy norm and the largest. NULL if the form can have no exact solution. */
  strata_status (*measure_errors)(engine *e, double *energy, double *largest, strata_error *error);
  /* Warns of what the last phase shows. */
  strata_status (*conclude)(engine *e, strata_error *error);
} engine_methods;

/* Each implementation begins with this. */
struct engine {
  const engine_methods *methods;
  strata_run *run;
};

/* Each gives the run its hierarchy. */
strata_status definite_engine_create(engine **e, strata_run *run, interruption interrupt);
strata_status system_engine_create(engine **e, strata_run *run, interruption interrupt);
strata_status modal_engine_create(engine **e, strata_run *run, interruption interrupt);

static inline standing standing_of(const engine *e) { return e->methods->standing(e); }

/* A goal's error can sit in a few leaves for step after step. So after some steps the differences between
 * leaves count ever less. */
enum { SHARP_STEPS = 10 };
static inline double blunted(double indicator, int step) {
  return step < SHARP_STEPS ? indicator : pow(indicator, exp2((SHARP_STEPS - 1 - step) / 2.0));
}

/* A goal's error can be trusted only on a mesh that shows the solution's main features: one whose relative
 * estimate is below this, unless data keep that from falling. */
#define RESOLVED 0.1
