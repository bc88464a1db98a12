/* The local problem at degree 1, where dividing a pair adds one vertex. */
#pragma once

#include "adapt/local_problem.h"

typedef struct {
  bool dirichlet;
  double diagonal; /* the energy of the vertex's hat function */
  double change;   /* its coefficient */
} one_point;

static inline strata_status solve_one_point(const space *s, int t, side other, one_point *solved,
                                            strata_error *error) {
  const int halves = other.triangle == NO_TRIANGLE ? 1 : 2;
  half h[2];
  base_data data;
  TRY(solve_local_problem(1, halves, s, t, other, h, &data, error));
  *solved = (one_point){data.dirichlet, .change = h[0].base[0]};
  for (int k = 0; k < halves; k++) solved->diagonal += base_entry(1, &h[k], 0, 0);
  return STRATA_OK;
}
