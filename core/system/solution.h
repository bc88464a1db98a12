/* The solution of a system on the present mesh, with its reference solution and its estimate. */
#pragma once

#include "adapt/hp_strategy.h"
#include "system/bodies.h"
#include "system/corners.h"
#include "system/newton.h"

/* The reference needs one more. */
enum { MAX_SYSTEM_DEGREE = MAX_DEGREE - 1 };

/* On a mesh of so few leaves, one more degree may add nothing by symmetry. */
enum { FEW_LEAVES = 64 };

/* It points into itself. */
typedef struct {
  system_mesh mesh;
  byte_list degree; /* for each cell, or 0 for its parent's */
  discrete_problem solved, reference;
  jacobian jacobians[2]; /* of those two; they are kept for the dual problems, if the form has measures */
  body_table bodies;
  system_estimate estimate;
  corner_table corners;
  field_list last; /* the reference of the last solve, if the next wants a guess */
  extent last_extent;
  uint32_t signs;       /* of the denominators at the initial value, which no solution may leave */
  bool lacks_reference; /* Newton's method found none, so that the estimate means little */
  bool data_jump;       /* the given values do */
  int cycles;           /* of multigrid, for `solved` */
} system_solution;

strata_status system_solution_init(system_solution *s, const weak_form *form, hierarchy *mesh, int degree,
                                   int threads, bool direct, interruption interrupt);
void system_solution_free(system_solution *s);

/* Sets up both problems on the hierarchy's present mesh, with an x of zeros. It pins no body. */
strata_status follow_mesh(system_solution *s, strata_error *error);

/* Keeps the mesh from being divided without end where given values jump, and warns of those. */
strata_status limit_at_jumps(system_solution *s, warning_list *warnings, strata_error *error);

/* Follows the hierarchy, solves and estimates. `warnings` is for what the start mesh shows. */
strata_status solve_system(system_solution *s, warning_list *warnings, strata_error *error);

/* Newton's method has failed, or a formula has no value at an iterate. */
static inline bool is_failure(strata_status status) {
  return status == STRATA_BAD_INPUT || status == STRATA_SOLVE_FAILED;
}

/* Whether the estimate can be believed. */
static inline bool is_estimate_sound(const system_solution *s) {
  return !s->lacks_reference && s->estimate.coarse_for_waves < 0;
}
