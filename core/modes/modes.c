#include "modes/modes.h"

#include <float.h>

#include "modes/align.h"
#include "system/finer.h"
#include "system/missed.h"
#include "system/transfer.h"

/* The solution's space has at least so many free unknowns for each mode; and a mesh with more than the second
 * has no more modes to find. */
enum { UNKNOWNS_PER_MODE = 3, MOST_IN_VAIN = 50000 };

/* The squared residuals are this share of the last relative error, within those limits. */
static const double OF_ERROR = 1e-4, LEAST_RESIDUAL = 1e-8, MOST_RESIDUAL = 3e-3;

/* On the decay, which two degrees show only roughly, and on what quadrature misses. */
static const double MARGIN = 2;

/* An eigenvalue is taken for 0 if it is within so many errors of it, and below that share of the spread. */
static const double WITHIN_ERRORS = 10, NEGLIGIBLE = 1e-3;

strata_status modal_solution_init(modal_solution *s, weak_form *form, hierarchy *mesh, int count, int degree,
                                  int threads, interruption interrupt) {
  *s = (modal_solution){.spectrum = {form, &s->base.jacobians[1], count}, .worst = 1};
  TRY(RESIZE(s->errors, count));
  TRY(RESIZE(s->shares, count));
  return system_solution_init(&s->base, form, mesh, degree, threads, true, interrupt);
}

void modal_solution_free(modal_solution *s) {
  system_solution_free(&s->base);
  spectrum_free(&s->spectrum);
  free(s->shown.at);
  free(s->errors.at);
  free(s->shares.at);
  fields_free(&s->last);
}

/* ---- Solving ---- */

static strata_status guess_modes(modal_solution *s) {
  discrete_problem *d = &s->base.reference;
  const int count = s->spectrum.count;
  TRY(RESIZE(s->spectrum.vectors, count * d->x.count));
  TRY(interpolate_earlier(&d->space, s->base.last_extent, count, s->last.at, s->spectrum.vectors.at));
  for (int k = 0; k < count; k++) conform(&d->given, eigenvector_at(&s->spectrum, k));
  return STRATA_OK;
}

static int free_unknowns(const discrete_problem *d) {
  int count = d->given.rows;
  EACH_ITEM (row, d->given.row) count += *row == INNER_ROW;
  return count;
}

static strata_status find_modes(modal_solution *s, warning_list *warnings, strata_error *error) {
  const double tolerance = smaller(MOST_RESIDUAL, larger(LEAST_RESIDUAL, sqrt(OF_ERROR * s->worst)));
  for (bool found = false;;) {
    TRY(follow_mesh(&s->base, error));
    if (!s->last.count && s->base.mesh.leaves.count == s->spectrum.form->start->triangles.count)
      TRY(limit_at_jumps(&s->base, warnings, error));
    if (s->last.count) TRY(guess_modes(s));
    if (free_unknowns(&s->base.solved) >= UNKNOWNS_PER_MODE * s->spectrum.count)
      TRY(spectrum_update(&s->spectrum, s->last.count, tolerance, &found, error));
    if (found) return STRATA_OK;
    if (s->last.count || s->base.solved.x.count > MOST_IN_VAIN)
      return GIVE_UP(
          error, "there are fewer than %d modes: the mass is 0, or the solution is given, nearly everywhere",
          s->spectrum.count);
    TRY(divide_all(&s->base.mesh));
  }
}

/* (K + s M) x is (lambda + s) M x. */
static strata_status project_modes(modal_solution *s, strata_error *error) {
  const spectrum *sp = &s->spectrum;
  const ptrdiff_t size = s->base.solved.x.count;
  double *weighed = s->base.reference.x.at;
  double shift = sp->spread + fabs(sp->pole);
  TRY(factor_definite_shift(sp->form, &s->base.jacobians[0], sp->spread, &shift, error));
  TRY(RESIZE(s->shown, sp->count * size));
  for (int k = 0; k < sp->count; k++) {
    double *x = s->shown.at + k * size;
    mass_times(&sp->mass, eigenvector_at(sp, k), weighed);
    copy_between(&s->base.reference.space, weighed, &s->base.solved.space, x);
    for (ptrdiff_t i = 0; i < size; i++) x[i] *= eigenvalue_at(sp, k) + shift;
    TRY(jacobian_solve(&s->base.jacobians[0], false, 0, x));
  }
  return STRATA_OK;
}

/* ---- Errors ---- */

static void select_mode(modal_solution *s, int k) {
  discrete_problem *solved = &s->base.solved, *reference = &s->base.reference;
  memcpy(solved->x.at, s->shown.at + k * solved->x.count, (size_t)solved->x.count * sizeof(double));
  memcpy(reference->x.at, eigenvector_at(&s->spectrum, k), (size_t)reference->x.count * sizeof(double));
  s->spectrum.form->shift = solved->shift = reference->shift = -eigenvalue_at(&s->spectrum, k);
}

/* What an eigenvalue's error is relative to. It is more than the eigenvalue where a negative reaction offsets
 * the energy. */
static double size_of(const spectrum *sp, int k, const system_estimate *e, double noise) {
  const double size = larger(fabs(eigenvalue_at(sp, k)), sp->form->system->elastic ? 0 : e->variation);
  return size <= WITHIN_ERRORS * (square(e->error) + noise) && size <= NEGLIGIBLE * sp->spread ? sp->spread
                                                                                               : size;
}

/* Of the selected mode. Adds its indicators to the sums. */
static void weigh_mode(modal_solution *s, int k, leaf_estimate *sums) {
  const system_estimate *e = &s->base.estimate;
  const int m = s->base.reference.space.fields;
  const eigenvalue *found = &s->spectrum.values.at[k];
  const double rounding = found->rounding + DBL_EPSILON * fabs(eigenvalue_at(&s->spectrum, k)) +
                          square(e->rounding) / (16 * DBL_EPSILON),
               noise = rounding + found->doubt, size = size_of(&s->spectrum, k, e, noise);
  double left = 0;
  for (int leaf = 0; leaf < e->of_leaf.count; leaf++) {
    const leaf_estimate *own = &e->of_leaf.at[leaf];
    const double missed = MARGIN * missed_share(e, leaf, s->base.reference.x.at);
    left += (e->of_leaf.count <= FEW_LEAVES ? 1 : share_of_reference(MARGIN * own->decay)) *
                e->of_group.at[(ptrdiff_t)leaf * m] +
            missed;
    sums[leaf].squared += (own->squared + missed) / size;
    sums[leaf].energy += own->energy / size;
  }
  s->errors.at[k] = e->coarse_for_waves < 0 ? left + noise : NAN;
  s->shares.at[k] = 1 / size;
  s->worst = larger(s->worst, e->coarse_for_waves < 0 ? (left + noise) / size : INFINITY);
  s->at_precision &= left + found->doubt <= 2 * rounding;
}

/* The totals are those of the mode with the largest relative error. */
static strata_status estimate_modes(modal_solution *s, strata_error *error) {
  system_estimate *e = &s->base.estimate, worst = {.error = -1, .variation = 1};
  SCOPED leaf_estimate *sums = NULL;
  int coarse = -1;
  TRY(ALLOCATE(sums, s->base.mesh.leaves.count));
  s->worst = 0;
  s->at_precision = true;
  e->family = (vector_family){0};
  if (data_vary_anywhere(s->spectrum.form)) TRY(prepare_finer_rule(&s->base.reference.space));
  for (int k = 0; k < s->spectrum.count; k++) {
    select_mode(s, k);
    TRY(estimate_system(e, error));
    weigh_mode(s, k, sums);
    e->variation = 1 / s->shares.at[k];
    if (e->error / sqrt(e->variation) > worst.error / sqrt(worst.variation)) worst = *e;
    coarse = max_int(coarse, e->coarse_for_waves);
  }
  for (int leaf = 0; leaf < e->of_leaf.count; leaf++) {
    e->of_leaf.at[leaf].squared = worst.variation * sums[leaf].squared;
    e->of_leaf.at[leaf].energy = worst.variation * sums[leaf].energy / s->spectrum.count;
  }
  *e = worst;
  e->coarse_for_waves = coarse;
  e->family = (vector_family){s->spectrum.count, s->spectrum.vectors.at, s->shares.at};
  return corners_update(&s->base.corners, e);
}

strata_status solve_modes(modal_solution *s, warning_list *warnings, strata_error *error) {
  TRY(find_modes(s, warnings, error));
  jacobian_release(&s->base.jacobians[1]);
  TRY(project_modes(s, error));
  jacobian_release(&s->base.jacobians[0]);
  TRY(estimate_modes(s, error));
  TRY(align_modes(&s->spectrum, s->errors.at, s->shown.at, (int)s->base.solved.x.count));
  select_mode(s, 0);
  s->base.last_extent = s->base.mesh.extent;
  return export_vectors(&s->base.reference.space, s->spectrum.count, s->spectrum.vectors.at, &s->last);
}
