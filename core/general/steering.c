#include "general/steering.h"

#include "general/hierarchical.h"
#include "general/interpolation.h"

/* An indicator below this share of the hierarchical estimate is rounding, as Sewell's is for a plane. */
static const double BLIND = 1e-12;

static double largest_of(int count, const double *values) {
  double largest = 0;
  for (int i = 0; i < count; i++) largest = larger(values[i], largest);
  return largest;
}

/* In units of the largest value, so that no power overflows. */
static double combine(const solved_problem *solved, int count, const double *values) {
  const double largest = largest_of(count, values), power = solved->norm == IN_LP ? solved->lp : 2;
  if (largest == 0 || solved->norm == IN_MAXIMUM) return largest;
  double sum = 0;
  for (int i = 0; i < count; i++) sum += pow(values[i] / largest, power);
  return largest * pow(sum, 1 / power);
}

/* The comparison is rough, but in the right units. */
static bool is_blind(const solved_problem *solved) {
  const double of_energy = solved->norm == IN_ENERGY
                               ? 1
                               : sqrt(solved->problem->elements.conditioning.most_diffusion),
               of_area =
                   solved->norm == IN_LP ? pow(solved->problem->leaves.geometry->area, 1 / solved->lp) : 1;
  return solved->estimate->indicator_error * of_energy <= BLIND * solved->estimate->error * of_area;
}

static strata_status steer_by_kind(steering *found, assembled_problem *problem, const double *u,
                                   error_estimate *estimate, strata_error *error) {
  const solved_problem solved = {problem, u, estimate, found->kind->norm, found->lp};
  const int count = problem->leaves.count;
  SCOPED double *sizes = NULL;
  TRY(ALLOCATE(sizes, count));
  TRY(found->kind->measure(&solved, sizes, error));
  for (int k = 0; k < count; k++)
    if (!isfinite(sizes[k]))
      return GIVE_UP(error, "indicator = %s is too large for double precision", found->kind->name);
  estimate->indicator_error = combine(&solved, count, sizes);
  if (is_blind(&solved)) return STRATA_OK;
  for (int k = 0; k < count; k++) {
    found->of_leaf.at[k].size = sizes[k];
    if (solved.norm == IN_ENERGY) found->of_leaf.at[k].squared = square(sizes[k]);
  }
  if (solved.norm == IN_LP) found->order += 2 / found->lp;
  return STRATA_OK;
}

strata_status steering_measure(steering *found, assembled_problem *problem, const double *u,
                               error_estimate *estimate, strata_error *error) {
  TRY(RESIZE(found->of_leaf, problem->leaves.count));
  leaf_indicator *all = found->of_leaf.at;
  TRY(problem->setting->form->interpolates ? measure_interpolation(problem, u, all, error)
                                           : measure_hierarchical(problem, u, all, error));
  double total = 0;
  for (int k = 0; k < problem->leaves.count; k++) {
    all[k].size = sqrt(all[k].squared);
    total += all[k].squared;
  }
  if (!isfinite(total)) return GIVE_UP(error, "the solution is too large for double precision");
  estimate->error = estimate->indicator_error = found->estimate = sqrt(total);
  found->order = problem->leaves.layout->degree + 1;
  return found->kind->measure ? steer_by_kind(found, problem, u, estimate, error) : STRATA_OK;
}

double steering_copy(const steering *found, float *squared) {
  double largest = 0, sum = 0;
  for (ptrdiff_t k = 0; k < found->of_leaf.count; k++) largest = larger(largest, found->of_leaf.at[k].size);
  for (ptrdiff_t k = 0; k < found->of_leaf.count; k++)
    sum += squared[k] = largest > 0 ? (float)square(found->of_leaf.at[k].size / largest) : 0;
  return sum > 0 ? square(found->estimate) / sum : 0;
}
