/* The local Dirichlet problem with one point: the change at the vertex that dividing a pair would add, if all
 * others stayed as they are (1989, section 3). Its energy is taken over the pair. */
#include "adapt/indicator.h"
#include "adapt/local_problem.h"

strata_status dirichlet_1(const space *s, const indicators *found, strata_error *error) {
  for (int k = 0; k < s->mesh.slots; k++) {
    const int t = s->mesh.leaves.at[k];
    const side other = across_base(&s->mesh, t);
    const int halves = other.triangle == NO_TRIANGLE ? 1 : 2;
    half h[2];
    base_data data;
    TRY(solve_local_problem(1, halves, s, t, other, h, &data, error));
    const double energy = base_entry(1, &h[0], 0, 0) + (halves == 2 ? base_entry(1, &h[1], 0, 0) : 0);
    found->own.at[slot_of(&s->mesh, t)] =
        fabs(h[0].base[0]) * (found->kind->norm == IN_ENERGY ? sqrt(larger(0, energy)) : 1);
  }
  return STRATA_OK;
}
