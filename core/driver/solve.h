/* The solution phase (thesis, chapter 4): brings u to the discrete solution on the present mesh, as closely
 * as its error estimate makes worth while. */
#pragma once

#include "fem/nodal_view.h"

/* The caller sets the first three, and what the solver asks for; the rest starts as zeros. It points into
 * itself. */
typedef struct {
  discretization *d; /* which it frees */
  int cycles;        /* exactly so many plain ones in each solve; 0 for as many as are needed */
  bool hp;           /* it is that of hp/hp.h */
  solver solver;

  linear_operator a;
  double_list u, b;
  error_estimate estimate;
  double energy, variation; /* a(u, u) and what a tolerance is relative to, as of the last measure_solution */
  double predicted; /* the factor on the error since the last solve, or NaN for that of the best rate */
  int unknowns;     /* of the last solve */
  double work;      /* the unknowns of all solves */
} solution;

void solution_free(solution *s);

/* Follows the mesh, and sets up A u = b with the last solution as its first guess. */
strata_status set_up_system(solution *s, strata_error *error);

/* The part of that after the discretization's update. */
strata_status begin_solving(solution *s, strata_error *error);

/* After that. */
strata_status solve_and_estimate(solution *s, strata_error *error);

/* After that. The variation is the least energy of u - c over constants c, which is the same for any zero of
 * the scale. */
void measure_solution(solution *s);

/* After that too. */
strata_status view_solution(solution *s, nodal_view *view, strata_error *error);

/* A solution that is constant but for rounding has no error to speak of. */
static inline double relative_estimate(const solution *s) {
  const double noise = noise_of(&s->estimate), size = sqrt(s->variation);
  return s->estimate.error <= noise && size <= CLEAR_OF_NOISE * noise ? 0 : s->estimate.error / size;
}

/* False if the algebraic error is not well below the estimate. */
bool is_solved(const solution *s);

int highest_degree(const solution *s);
