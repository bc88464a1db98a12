/* What is known of a solution beyond its estimate: the bound on its error, and the user's quantities. */
#pragma once

#include "driver/solve.h"
#include "quantity/quantities.h"
#include "result/run.h"

/* All zeros to begin with. */
typedef struct {
  modal_tables *tables;
  bool data_jump; /* the Dirichlet data do */
  bool pole;      /* some mesh has shown one in the data */

  /* Of the last solution. */
  double bound;         /* NaN if it was not wanted, or cannot hold */
  const char *obstacle; /* why it cannot, or NULL */
  bool loose;           /* K jumps inside leaves, and the fluxes are far above the estimate */
  appraisal found;
  LIST(leaf_indicator) steering; /* for each leaf, if the next step is not to follow the indicator */
} assessment;

void assessment_free(assessment *as);

/* After measure_solution. Between the steps of a phase, not `all` quantities are needed. */
strata_status assess(assessment *as, const strata_run *run, solution *s, bool all, strata_error *error);

/* Whether there is a tolerance, and the estimate meets it. */
bool seems_accurate(const strata_run *run, const solution *s);

/* The goal's, or NULL. */
static inline const reading *goal_reading(const assessment *as, const weak_form *form) {
  return form->goal ? &as->found.quantities[form->goal - form->quantities.at] : NULL;
}

/* The error that `tolerance` applies to, as a share: the goal's, or else the larger of estimate and bound. */
double relative_error(const assessment *as, const solution *s);

/* Whether that error is all rounding. */
bool is_at_precision(const assessment *as, const solution *s);
