#include "nested/bins.h"

#include <float.h>

/* K is xx (a + slope b)^2 + pivot b^2. The sizes keep their exponent and DIGITS binary digits, and the slope
 * is counted in steps of the anisotropy. */
enum { DIGITS = 3, FIELD = 11 + DIGITS, SLOPE_STEPS = 12, MOST_SLOPE = 1 << 20 };

/* Beside K, a weaker c does not show in a relaxation. */
static const double WEAK = 0.05;

static uint64_t leading(double size) { return bits_of(size) >> (52 - DIGITS); }

static double size_in(coefficient_bin bin, int field) {
  const uint64_t own = bin >> field * FIELD & ((1 << FIELD) - 1), bits = (2 * own + 1) << (51 - DIGITS);
  double size;
  memcpy(&size, &bits, sizeof size);
  return own ? size : 0;
}

static double slope_step(coefficient_bin bin) {
  return sqrt(size_in(bin, 1) / size_in(bin, 0)) / SLOPE_STEPS;
}

coefficient_bin bin_of(const coefficient_mean *mean) {
  const double pivot = larger(second_pivot(mean->k), DBL_EPSILON * mean->k.yy);
  const coefficient_bin sizes =
      leading(mean->k.xx) | leading(pivot) << FIELD |
      (mean->c > WEAK * smaller(mean->k.xx, pivot) ? leading(mean->c) << 2 * FIELD : 0);
  const double steps = mean->k.xy / mean->k.xx / slope_step(sizes);
  return sizes | (uint64_t)(larger(smaller(steps, MOST_SLOPE), -MOST_SLOPE) + MOST_SLOPE + 0.5) << 3 * FIELD;
}

coefficient_mean middle_of(coefficient_bin bin) {
  const double xx = size_in(bin, 0), slope = ((double)(bin >> 3 * FIELD) - MOST_SLOPE) * slope_step(bin);
  return (coefficient_mean){{xx, size_in(bin, 1) + xx * slope * slope, xx * slope}, size_in(bin, 2)};
}
