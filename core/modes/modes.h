/* The modes on the present mesh, with their errors.
 *
 * The eigenpairs are the reference's. The modes that are shown are their projections on the solution's space,
 * in the energy. For x.M x = 1 and a mode's error e, that of its eigenvalue is e.K e - lambda e.M e (Strang
 * and Fix), so it is estimated by the part of the squared indicators that is left in the reference. The mesh
 * follows the sum over the modes of those indicators, each relative to its eigenvalue. */
#pragma once

#include "modes/spectrum.h"
#include "system/solution.h"

/* It points into itself. */
typedef struct {
  system_solution base; /* its x are the first mode's, and its estimate that of all */
  spectrum spectrum;
  double_list shown;  /* a vector for each mode */
  double_list errors; /* of the eigenvalues */
  double_list shares; /* for each mode: its weight in the estimate */
  double worst;       /* the largest relative error of an eigenvalue */
  bool at_precision;
  field_list last; /* the reference's modes on the last mesh */
} modal_solution;

strata_status modal_solution_init(modal_solution *s, weak_form *form, hierarchy *mesh, int count, int degree,
                                  int threads, interruption interrupt);
void modal_solution_free(modal_solution *s);

/* Follows the hierarchy, which it divides while that has too few modes. */
strata_status solve_modes(modal_solution *s, warning_list *warnings, strata_error *error);
