/* The solution phase (thesis, chapter 4): brings u to the discrete solution on the present mesh, as closely
 * as its error estimate makes worth while. */
#pragma once

#include "fem/discretization.h"
#include "linalg/solver.h"

/* The caller sets the first two, and what the solver asks for; the rest starts as zeros. It points into
 * itself. */
typedef struct {
  discretization *d; /* which it frees */
  int cycles;        /* exactly so many plain ones in each solve; 0 for as many as are needed */
  solver solver;

  linear_operator a;
  double_list u, b;
  error_estimate estimate;
  double energy, variation; /* a(u, u) and what a tolerance is relative to, as of the last measure_solution */
  int nodes;                /* of the last solve */
  double work;              /* the nodes of all solves */
} solution;

void solution_free(solution *s);

/* Follows the mesh, and sets up A u = b with the last solution as its first guess. */
strata_status set_up_system(solution *s, strata_error *error);

/* After that. */
strata_status solve_and_estimate(solution *s, strata_error *error);

/* After that. The variation is the least energy of u - c over constants c, which is the same for any zero of
 * the scale. */
void measure_solution(solution *s);

/* A solution that is constant but for rounding has no error to speak of. */
static inline double relative_estimate(const solution *s) {
  const double noise = noise_of(&s->estimate), size = sqrt(s->variation);
  return s->estimate.error <= noise && size <= CLEAR_OF_NOISE * noise ? 0 : s->estimate.error / size;
}

/* False if the algebraic error is not well below the estimate. */
bool is_solved(const solution *s);

/* The factor on the error since there were that many nodes, at the best rate of the degree. */
static inline double optimal_reduction(const solution *s, int nodes) {
  return pow((double)nodes / s->a.size, s->d->basis->layout.degree / 2.0);
}
