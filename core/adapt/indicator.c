#include "adapt/indicator.h"

static const indicator_kind KINDS[] = {{"hierarchical", hierarchical_indicator}};

const indicator_kind *indicator_at(int index) {
  return index >= 0 && index < COUNT_OF(KINDS) ? &KINDS[index] : NULL;
}

VECTORIZED double sum_floats(const float_list *values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (ptrdiff_t i = 0; i < values->count; i++) sum += values->at[i];
  return sum;
}

strata_status estimate_error(const indicator_kind *kind, const space *s, indicators *found,
                             strata_error *error) {
  TRY(RESIZE(found->squared, s->mesh.slots));
  TRY(RESIZE(found->priority, s->mesh.slots));
  found->unit = found->estimate > 0 ? square(found->estimate) : 1;
  const leaf_set all = {(int)s->mesh.leaves.count, s->mesh.leaves.at, s->mesh.leaf_bits.at};
  double total;
  TRY(kind->measure(s, all, found, &total, error));
  if (!isfinite(total)) return GIVE_UP(error, "the solution is too large for double precision");
  if (total > 1e-300 && fabs(log10(total / found->unit)) > 6) {
    found->unit = total;
    TRY(kind->measure(s, all, found, &total, error));
  }
  found->estimate = sqrt(found->unit * sum_floats(&found->squared));
  return STRATA_OK;
}
