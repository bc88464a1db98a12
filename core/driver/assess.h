/* What is known of a solution beyond its estimate: the bound on its error. */
#pragma once

#include "bound/modes.h"
#include "driver/solve.h"
#include "result/run.h"

/* All zeros to begin with. */
typedef struct {
  modal_tables *tables;
  bool data_jump; /* the Dirichlet data do */

  /* Of the last solution. */
  double bound;         /* NaN if it was not wanted, or cannot hold */
  const char *obstacle; /* why it cannot, or NULL */
} assessment;

void assessment_free(assessment *as);

/* After measure_solution. */
strata_status assess(assessment *as, strata_run *run, solution *s, strata_error *error);

/* The error that `tolerance` applies to, as a share: by the bound if there is one. */
double relative_error(const assessment *as, const solution *s);
