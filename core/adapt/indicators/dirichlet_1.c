/* The local Dirichlet problem with one point: the change at the vertex that dividing a pair would add, if all
 * others stayed as they are (1989, section 3). Its energy is taken over the pair. */
#include "adapt/indicator.h"
#include "adapt/indicators/one_point.h"

strata_status dirichlet_1(const space *s, const indicators *found, strata_error *error) {
  for (int k = 0; k < s->mesh.slots; k++) {
    const int t = s->mesh.leaves.at[k];
    one_point local;
    TRY(solve_one_point(s, t, across_base(&s->mesh, t), &local, error));
    found->own.at[slot_of(&s->mesh, t)] =
        fabs(local.change) * (found->kind->norm == IN_ENERGY ? sqrt(larger(0, local.diagonal)) : 1);
  }
  return STRATA_OK;
}
