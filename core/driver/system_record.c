#include "driver/system_record.h"

#include "fem/discretization.h"
#include "system/integrals.h"
#include "system/reactions.h"

standing standing_of_system(const system_solution *s) {
  const system_estimate *estimate = &s->estimate;
  const double noise = NOISE_MARGIN * estimate->rounding, size = sqrt(estimate->variation);
  standing now = {vector_size(&s->solved.space), 1, INFINITY, INFINITY, true, INFINITY, false};
  EACH_ITEM (degree, s->solved.space.degree) now.degree = max_int(now.degree, *degree);
  if (!is_estimate_sound(s)) return now;
  now.estimate = estimate->error;
  now.at_precision = estimate->error <= noise;
  now.relative_error = now.relative_estimate =
      now.at_precision && size <= CLEAR_OF_NOISE * noise ? 0 : estimate->error / size;
  return now;
}

static double indicator_at_leaf(const system_estimate *e, const double *squared, ptrdiff_t k) {
  return squared ? squared[k] : e->of_leaf.at[k].squared;
}

static void keep_indicators(const system_estimate *e, const double *squared, phase *record) {
  double largest = 0, sum = 0;
  for (ptrdiff_t k = 0; k < e->of_leaf.count; k++)
    largest = larger(largest, indicator_at_leaf(e, squared, k));
  for (ptrdiff_t k = 0; k < e->of_leaf.count; k++)
    sum += record->squared_indicators[k] =
        largest > 0 ? (float)(indicator_at_leaf(e, squared, k) / largest) : 0;
  record->unit = sum > 0 ? square(e->error) / sum : 0;
}

strata_status keep_system(const system_solution *s, const double *squared, double work, phase *record) {
  double *row = record->row;
  TRY(export_vectors(&s->solved.space, 1, s->solved.x.at, &record->fields));
  keep_indicators(&s->estimate, squared, record);
  row[COLUMN_INDICATOR_ESTIMATE] = s->estimate.error;
  row[COLUMN_ENERGY_NORM] = sqrt(s->estimate.energy);
  row[COLUMN_ERROR_BOUND] = NAN;
  row[COLUMN_CYCLES] = s->cycles;
  row[COLUMN_WORK] = work;
  domain_integrals sums;
  TRY(integrate_solution(&s->solved, &sums));
  row[COLUMN_INTEGRAL] = sums.of_field[0];
  return STRATA_OK;
}

strata_status keep_fluxes(const discrete_problem *d, double_list *residual, phase *record,
                          strata_error *error) {
  TRY(RESIZE(*residual, d->x.count));
  TRY(find_residual(d, d->x.at, residual->at, error));
  return add_reactions(d, residual->at, record->row + FIRST_FLUX_COLUMN, error);
}
