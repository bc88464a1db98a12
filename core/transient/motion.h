/* The solution and the reference of a transient problem at one time, on a mesh that can be exchanged for
 * another.
 *
 * Both take the same steps on the same meshes, but neither sees the other: the solution has the degree p and
 * the order 3, the reference p + 1 and 4. So their difference is the error of space and time together, with
 * all that earlier times have left. */
#pragma once

#include "transient/gauge.h"
#include "transient/step.h"

enum { SOLVED, REFERENCE };

/* It points into itself. */
typedef struct {
  system_solution base;
  weak_form *form;
  hierarchy *mesh;
  int degree;
  integrator integrators[2];
  gauge gauge;
  double time;
  bool settled;    /* the rates agree with the equation */
  int frame;       /* the next one */
  int_list births; /* for each leaf: the first frame since it was made */
} motion;

/* On the start mesh, at rest. */
strata_status motion_init(motion *m, weak_form *form, int degree, int threads, interruption interrupt,
                          strata_error *error);
void motion_free(motion *m);

static inline discrete_problem *problem_of(motion *m, int which) { return m->integrators[which].j->problem; }

/* Moves both states to a mesh whose leaves are so many generations finer or coarser. The integrals of the
 * fields stay. */
strata_status motion_remesh(motion *m, const int *gain, strata_error *error);
