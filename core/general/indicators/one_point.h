/* The local problem at degree 1, where dividing a pair adds one vertex. */
#pragma once

#include "general/hierarchical.h"

typedef struct {
  bool dirichlet;
  double diagonal; /* the energy of the vertex's hat function */
  double change;   /* its coefficient */
} one_point;

static inline strata_status solve_one_point(const assembled_problem *problem, const double *u, int k,
                                            one_point *solved, strata_error *error) {
  const int halves = leaf_across(&problem->leaves, k, 0).triangle == NO_TRIANGLE ? 1 : 2;
  half h[2];
  base_data data;
  TRY(solve_leaf_problem(problem, u, k, h, &data, error));
  *solved = (one_point){data.dirichlet, .change = h[0].base[0]};
  for (int i = 0; i < halves; i++) solved->diagonal += base_entry(1, &h[i], 0, 0);
  return STRATA_OK;
}
