/* Domains to solve on, and runs in one line. Options are strings "name=value". */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "support/check.h"

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* From x, y for each point and three points for each triangle. */
strata_domain *triangle_domain(int points, const double *xy, int triangles, const int *corners);

/* The unit square as 2 n^2 triangles. With a seed, the inner points and the diagonals are random. */
strata_domain *square_domain(int n, uint64_t seed);

/* The L-shape of six triangles, scaled and then moved. */
strata_domain *lshape_domain(double scale, double x, double y);

/* `gallery` may be NULL. */
strata_problem *problem_with(const char *gallery, const char *const *options);

/* These must succeed. They destroy the domain. */
strata_run *run_problem(strata_problem *problem, strata_domain *domain);
strata_run *run_on(strata_domain *domain, const char *const *options);
strata_run *run_gallery(const char *name, const char *const *options);

/* Creating or solving the run must fail. */
strata_error failure_on(strata_domain *domain, const char *const *options);

static inline double last(const strata_run *run, const char *column) {
  return strata_run_history(run, -1, column);
}
double u_at(const strata_run *run, int phase, double x, double y);

/* size h^(p + 1) for the last mesh of the unit square, and no less than ten-digit references allow. */
static inline double interpolation_error(const strata_run *run, int p, double size) {
  return 1e-10 + size * pow(2 / sqrt(last(run, "triangles")), p + 1);
}

/* The first warning that has this in it, or NULL. */
const char *warning_with(const strata_run *run, const char *part);

/* The a of error = c N^-a, fitted to the phases that have at least that many unknowns. */
double fitted_rate(const strata_run *run, const char *column, int least_unknowns);

/* Formats an option into one of a few buffers that are used in turn. */
const char *option(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
