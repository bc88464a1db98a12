/* The local Dirichlet problem with one point: the change at the vertex that dividing a pair would add, if all
 * others stayed as they are (1989, section 3). Its energy is taken over the pair. */
#include "general/indicator.h"
#include "general/indicators/one_point.h"

strata_status dirichlet_1(const solved_problem *solved, double *of_leaf, strata_error *error) {
  for (int k = 0; k < solved->problem->leaves.count; k++) {
    one_point local;
    TRY(solve_one_point(solved->problem, solved->u, k, &local, error));
    of_leaf[k] = fabs(local.change) * (solved->norm == IN_ENERGY ? sqrt(larger(0, local.diagonal)) : 1);
  }
  return STRATA_OK;
}
