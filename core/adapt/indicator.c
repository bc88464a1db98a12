#include "adapt/indicator.h"

enum { NEEDS_RESIDUAL = NEEDS_DEGREE_1 | NEEDS_EQUATION, NEEDS_PAIRS = NEEDS_RESIDUAL | NEEDS_BISECTION };

static const indicator_kind KINDS[] = {
    {"hierarchical", NULL, IN_ENERGY, 0},
    {"sewell_exact", sewell_exact, IN_MAXIMUM, NEEDS_DEGREE_1 | NEEDS_EXACT | NEEDS_CURVATURE},
    {"sewell_approximate", sewell_approximate, IN_MAXIMUM, NEEDS_DEGREE_1},
    {"bank_sherman", bank_sherman, IN_ENERGY, NEEDS_RESIDUAL},
    {"bank_weiser", bank_weiser, IN_ENERGY, NEEDS_RESIDUAL},
    {"dirichlet_1_max", dirichlet_1, IN_MAXIMUM, NEEDS_PAIRS},
    {"dirichlet_1_energy", dirichlet_1, IN_ENERGY, NEEDS_PAIRS},
    {"dirichlet_5_max", dirichlet_5, IN_MAXIMUM, NEEDS_PAIRS},
    {"dirichlet_5_energy", dirichlet_5, IN_ENERGY, NEEDS_PAIRS},
    {"true_max", true_error, IN_MAXIMUM, NEEDS_EXACT},
    {"true_energy", true_error, IN_ENERGY, NEEDS_EXACT},
    {"storti", storti, IN_LP, NEEDS_DEGREE_1}};

const indicator_kind *indicator_at(int index) {
  return index >= 0 && index < COUNT_OF(KINDS) ? &KINDS[index] : NULL;
}

VECTORIZED double sum_floats(const float_list *values) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (ptrdiff_t i = 0; i < values->count; i++) sum += values->at[i];
  return sum;
}

static strata_status measure_all(const space *s, indicators *found, double *total, strata_error *error) {
  const leaf_set all = {(int)s->mesh.leaves.count, s->mesh.leaves.at, s->mesh.leaf_bits.at};
  return (s->form->interpolates ? interpolation_indicator : hierarchical_indicator)(s, all, found, total,
                                                                                    error);
}

strata_status estimate_error(const space *s, indicators *found, strata_error *error) {
  TRY(RESIZE(found->squared, s->mesh.slots));
  TRY(RESIZE(found->priority, s->mesh.slots));
  found->unit = found->estimate > 0 ? square(found->estimate) : 1;
  double total;
  TRY(measure_all(s, found, &total, error));
  if (!isfinite(total)) return GIVE_UP(error, "the solution is too large for double precision");
  if (total > 1e-300 && fabs(log10(total / found->unit)) > 6) {
    found->unit = total;
    TRY(measure_all(s, found, &total, error));
  }
  found->estimate = sqrt(found->unit * sum_floats(&found->squared));
  return STRATA_OK;
}

static double largest_of(const double_list *values) {
  double largest = 0;
  for (ptrdiff_t i = 0; i < values->count; i++) largest = larger(values->at[i], largest);
  return largest;
}

/* The sum of the values' powers, in units of the largest value. */
static double sum_of_powers(const double_list *values, double largest, double power) {
  double sum = 0;
  for (ptrdiff_t i = 0; i < values->count; i++) sum += pow(values->at[i] / largest, power);
  return sum;
}

/* The comparison with the hierarchical estimate is rough, but in the right units. */
static bool sees_only_rounding(const space *s, const indicators *found) {
  const double of_energy = found->kind->norm == IN_ENERGY ? 1 : sqrt(s->elements.conditioning.most_diffusion),
               of_area = found->kind->norm == IN_LP ? pow(s->area, 1 / found->lp) : 1;
  return found->own_estimate * of_energy <= 1e-12 * found->estimate * of_area;
}

strata_status measure_indicator(const space *s, indicators *found, strata_error *error) {
  const indicator_kind *kind = found->kind;
  found->own_estimate = found->estimate;
  if (!kind->measure) return STRATA_OK;
  TRY(RESIZE(found->own, s->mesh.slots));
  memset(found->own.at, 0, (size_t)s->mesh.slots * sizeof *found->own.at);
  TRY(kind->measure(s, found, error));
  for (int slot = 0; slot < s->mesh.slots; slot++)
    if (!isfinite(found->own.at[slot]))
      return GIVE_UP(error, "indicator = %s is too large for double precision", kind->name);
  const double largest = largest_of(&found->own), power = kind->norm == IN_LP ? found->lp : 2;
  found->own_estimate = largest == 0 || kind->norm == IN_MAXIMUM
                            ? largest
                            : largest * pow(sum_of_powers(&found->own, largest, power), 1 / power);
  if (sees_only_rounding(s, found)) found->own.count = 0;
  return STRATA_OK;
}

void copy_shares(const indicators *found, float *shares) {
  if (!found->own.count) {
    memcpy(shares, found->squared.at, (size_t)found->squared.count * sizeof *shares);
    return;
  }
  const double largest = largest_of(&found->own),
               scale = square(found->estimate) / found->unit / sum_of_powers(&found->own, largest, 2);
  for (ptrdiff_t i = 0; i < found->own.count; i++)
    shares[i] = (float)(scale * square(found->own.at[i] / largest));
}
