/* The discrete problem on one space: its solution, its residual, and its Jacobian as far as one leaf has it.
 */
#pragma once

#include "system/character.h"
#include "system/constraints.h"

/* All zeros is an empty one. */
typedef struct {
  modal_space space;
  constraints given;
  point_values pins;    /* that hold a free body; see bodies.h */
  double_list relief;   /* a load on top of the form's, or none */
  vec2_list upwind;     /* s of each field on each leaf, as of the last Jacobian; or none */
  vec3_list outward;    /* with that, for each index of a vertex: the mean normal of the edges that hold it */
  LIST(uint32_t) signs; /* for each leaf: denominator_signs of the equation, as last evaluated; or none */
  bool lagged;          /* the Jacobian leaves out how F changes with the values of the fields */
  double_list x;
  /* In time, rate k is `shift` times rate k - 1, or times x, plus vector k of `offsets`. */
  double shift;
  double_list offsets;
} discrete_problem;

void discrete_free(discrete_problem *d);

/* For a new space: makes room for x, the offsets, the upwind and the signs. */
strata_status discrete_prepare(discrete_problem *d);

/* Writes the rated local vector of x on a leaf, filled up with zeros to that degree. */
void gather_state(const discrete_problem *d, int leaf, const double *x, int degree, double *local);

/* The same for the problem's own x and degree. */
static inline void gather_solution(const discrete_problem *d, int leaf, double *local) {
  gather_state(d, leaf, d->x.at, d->space.degree.at[leaf], local);
}

/* Adds a leaf's share of the residual at x to a local vector. If `with_matrix`, the workspace gets that of
 * the Jacobian, and the leaf takes its upwind from x. */
strata_status integrate_element(const discrete_problem *d, workspace *w, int leaf, const double *x,
                                bool with_matrix, double *residual, strata_error *error);

/* r = the sum of the local vectors of all leaves, and what points and contacts add at x. */
void sum_residual(const discrete_problem *d, const double *locals, const double *x, double *r);

/* r = the residual at x, in the rows of all entries. */
strata_status find_residual(const discrete_problem *d, const double *x, double *r, strata_error *error);

/* Those of all leaves together. */
uint32_t all_signs(const discrete_problem *d);

/* The same at the problem's x; or none, if the equation has no value there. */
strata_status find_signs(const discrete_problem *d, uint32_t *signs);
