/* The true error in each triangle, as a yardstick for the estimates (1989, section 4). */
#include "element/true_error.h"

#include "adapt/indicator.h"

strata_status true_error(const space *s, const indicators *found, strata_error *error) {
  double *own = found->own.at;
  if (found->kind->norm == IN_MAXIMUM)
    return measure_errors(s, error_scale(found), &(true_errors){.largest_in = own}, error);
  TRY(measure_errors(s, error_scale(found), &(true_errors){.squared_energy_in = own}, error));
  for (int slot = 0; slot < s->mesh.slots; slot++) own[slot] = sqrt(larger(0, own[slot]));
  return STRATA_OK;
}
