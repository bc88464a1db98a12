/* The user's quantities, with their errors. Each is a formula of measures, and each measure that reads the
 * solution has a dual problem. docs/method.md has the terms of the error. */
#pragma once

#include "quantity/dual.h"

/* All zeros to begin with. It is kept from one mesh to the next. */
typedef struct {
  reading *measures, *quantities; /* without shares */

  /* Of the goal, if there is one. */
  dual_solution dual;
  double *shares; /* of its error, for each leaf */
} appraisal;

void appraisal_free(appraisal *ap);

/* Sets the survey's scale, residual and surplus, before bound_error uses up the moments. The caller has set
 * the rest, and frees `storage`. */
strata_status begin_survey(survey *sv, double **storage);

/* Unless `all`, only the goal is up to date afterwards. */
strata_status appraise(appraisal *ap, const survey *sv, bool all, strata_error *error);
