/* One measure of a system's solution, as it is taken: its value, the load of its dual problem, and the errors
 * that no dual problem shows. */
#pragma once

#include "quantity/reading.h"
#include "system/solution.h"

typedef struct {
  const system_solution *solution;
  const measure *measure;
  const linear_measure *linear;
  reading reading; /* of the reference; the error has only the part that is not in the shares */
  double change;   /* from the solution's value to that */
  double *load;    /* in the reference's space */
  double *lift;    /* the same: the weights that Green's formula puts on the residual; or NULL */
} probe;

/* Its weight on a side of the leaves, or 0. */
double weight_on_side(const probe *p, int side);

static inline bool is_outside(const probe *p, int leaf) {
  return p->measure->outside && p->measure->outside[p->solution->mesh.leaves.at[leaf].root];
}

/* Samples a site of a leaf at the solution or the reference, and evaluates the formula. The site has the
 * reference's degree. */
strata_status sample_measure(const probe *p, sample *s, int leaf, const site *at, const discrete_problem *of);

/* After that: adds its derivative, with the sample's weights, to a local vector. */
strata_status add_measure_load(const probe *p, sample *s, double factor, double *local);

defect defect_in_leaf(const probe *p, int kind, location where);

/* Each sets the reading and the change, and adds to the shares and the load. */
strata_status take_integral(probe *p, strata_error *error);
strata_status take_point_value(probe *p);
strata_status take_maximum(probe *p);

/* The value at one place, as take_point_value sets it. `edge` is that of the place, or INSIDE. */
strata_status take_value_at(probe *p, workspace *w, location where, int edge);

/* What the formula tends to toward the vertex where a side starts, if the solution is singular there; else
 * NaN. */
strata_status find_limit(const probe *p, workspace *w, int side, int edge, double *limit);
