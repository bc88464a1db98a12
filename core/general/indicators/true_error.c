/* The true error in each triangle, as a yardstick for the estimates (1989, section 4). */
#include "fem/true_error.h"

#include "general/indicator.h"

strata_status true_error(const solved_problem *solved, double *of_leaf, strata_error *error) {
  assembled_problem *problem = solved->problem;
  true_errors wanted = {0};
  *(solved->norm == IN_MAXIMUM ? &wanted.largest_in : &wanted.squared_energy_in) = of_leaf;
  TRY(measure_errors(problem->setting, &problem->leaves, solved->u, error_scale(solved->estimate), &wanted,
                     error));
  for (int k = 0; k < problem->leaves.count && wanted.squared_energy_in; k++)
    of_leaf[k] = sqrt(larger(0, of_leaf[k]));
  return STRATA_OK;
}
