/* Checks that the tests of convection, waves, nonlinear problems, solids and systems share. */
#pragma once

#include "base/memory.h"
#include "support/claims.h"
#include "support/meshes.h"
#include "support/shapes.h"

void release_run(strata_run **run);
void release_snapshot(strata_snapshot **snapshot);

/* A run that is destroyed with its scope. */
#define RUN SCOPED_BY(release_run) strata_run *

/* With more options after the first, which they override. */
strata_run *run_with(strata_domain *domain, const char *const *options, const char *const *more);

/* Creating it must succeed; `status` is that of solving it. It destroys the problem and the domain, which may
 * be NULL for the problem's own. */
strata_run *attempt(strata_problem *problem, strata_domain *domain, strata_status *status,
                    strata_error *error);

/* For fail_each_allocation: a run must keep the phases that it has finished, and they must be readable. */
strata_status solve_and_read(const strata_problem *problem, const strata_domain *domain, strata_error *error);

/* In the last phase. */
double field_at(const strata_run *run, const char *field, double x, double y);

/* The array must exist, on the points and with so many components. */
const double *point_values(const strata_snapshot *snapshot, const char *name, int components);

/* The problem has a smooth exact solution on the unit square. At degrees 1, 2 and 4 its error must fall as
 * N^(-p/2), with an effectivity between 0.5 and 2. */
void assert_optimal(const char *const *options);

/* The words that the message must have, and the options that bring it about. */
typedef struct {
  const char *words, *options[5];
} complaint;

/* On the unit square, after the shared options. */
void assert_refusals(const char *const *shared, int count, const complaint *cases);
void assert_warnings(const char *const *shared, int count, const complaint *cases);
