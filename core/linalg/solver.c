#include "linalg/solver.h"

/* A factorisation costs about as much as this many cycles. */
enum { MAX_CYCLES = 40, TRIAL_CYCLES = 8 };

/* Iterative refinement gains digits in each step, or none at all. */
enum { MAX_REFINEMENTS = 6 };

/* A cycle whose correction CG has to shorten this much is not to be trusted. That happens where coarse
 * triangles have missed a jump in the coefficients. */
static const double LEAST_LENGTH = 0.1;

/* The contraction is a guess. One carried over from the last system is worsened by CARRIED; an old worst case
 * fades by FADING in each step; and the cap keeps c / sqrt(1 - c^2) finite. */
static const double CARRIED = 1.05, FADING = 0.9, WORST_CONTRACTION = 0.99;

/* Below this, the squares of the values, and so the energies, underflow. */
static const double LEAST_SOLUTION = 1e-140;

void solver_free(solver *sv) {
  cg_free(&sv->cg);
  cholesky_destroy(sv->factors);
}

/* Leaving out one vertex of each singular component makes the matrix definite. */
static strata_status factor(solver *sv, const linear_operator *a, bool exact, strata_error *error) {
  SCOPED uint8_t *left_out = NULL;
  TRY(ALLOCATE(left_out, a->size));
  memcpy(left_out, a->fixed, (size_t)a->size);
  for (ptrdiff_t k = 0; k < a->null_space->components.count; k++)
    left_out[a->null_space->components.at[k].vertex] |= a->null_space->components.at[k].singular;
  matrix_source matrix = {a->size, left_out, a->entry_count, a->list_entries, a->context, a->ties, NULL};
  if (!exact) TRY(a->cycle.coarsen(a->cycle.context, &matrix));
  sv->exact = exact;
  sv->cg.d_ad = sv->step = 0;
  const strata_status status = cholesky_factor(&sv->factors, &matrix);
  if (status != STRATA_SOLVE_FAILED) return status;
  return give_up_on_pivot(&a->conditioning, a->negative_terms, error);
}

strata_status solver_begin(solver *sv, const linear_operator *a, double *b, double *x, strata_error *error) {
  if (!sv->factors) sv->first_null_space = a->null_space->dimension;
  sv->direct |=
      !a->cycle.context || a->conditioning.negative || a->null_space->dimension != sv->first_null_space;
  sv->first = !sv->factors;
  const bool lacks_coarse = a->ties || sv->first || (a->cycle.end == GOES_BELOW && sv->exact);
  sv->exact = sv->direct || (sv->first && (a->cycle.end == AT_FIRST || a->size <= SMALL_SYSTEM));
  if (!sv->exact) TRY(a->cycle.update(a->cycle.context, error));
  if (sv->exact || lacks_coarse) TRY(factor(sv, a, sv->exact, error));
  null_space_balance(a->null_space, b);
  sv->step = sv->cycles = 0;
  if (a->modes) sv->contraction = 0; /* it changes with the degrees */
  sv->stalled = false;
  sv->algebraic_error = INFINITY;
  return cg_begin(&sv->cg, a, b, x);
}

static strata_status iterate(solver *sv, bool accelerated) {
  const preconditioner *cycle = &sv->cg.a->cycle;
  if (sv->interrupt.ask) TRY(sv->interrupt.ask(sv->interrupt.context));
  TRY(sv->exact ? cholesky_solve(sv->factors, sv->cg.z.at)
                : cycle->apply(cycle->context, sv->factors, sv->cg.z.at));
  const double length = fabs(cg_step(&sv->cg, accelerated));
  sv->step = larger(1, length) * sqrt(sv->cg.d_ad);
  sv->stalled = length < LEAST_LENGTH;
  sv->cycles += !sv->exact;
  return STRATA_OK;
}

strata_status solver_cycle(solver *sv, int cycles) {
  for (int i = 0; i < cycles; i++) TRY(iterate(sv, false));
  null_space_center(sv->cg.a->null_space, sv->cg.x);
  return STRATA_OK;
}

/* A step shows little of an error that the cycle barely reduces. By how much it can understate the error
 * grows with the distortion of the triangles and the contrast of the diffusion. */
static double safety_factor(const solver *sv) {
  const conditioning *c = &sv->cg.a->conditioning;
  return sv->exact ? 1 : larger(1, larger(c->distortion, sqrt(c->most_diffusion / c->least_diffusion)) / 2);
}

/* If the steps go on shrinking by the factor c, those still to come add up to c / sqrt(1 - c^2) of the last.
 */
static void estimate_algebraic_error(solver *sv, double previous_step) {
  if (previous_step == 0 && (sv->exact || sv->contraction == 0)) return;
  const double seen =
      smaller(previous_step > 0 ? sv->step / previous_step : CARRIED * sv->contraction, WORST_CONTRACTION);
  if (!sv->exact) sv->contraction = larger(seen, FADING * sv->contraction);
  const double c = sv->exact ? seen : sv->contraction;
  sv->algebraic_error = safety_factor(sv) * sv->step * c / sqrt(1 - c * c);
}

static bool underflows(const solver *sv) {
  bool some = false;
  for (int i = 0; sv->exact && sv->step == 0 && i < sv->cg.a->size; i++) {
    if (fabs(sv->cg.x[i]) > LEAST_SOLUTION) return false;
    some |= sv->cg.d.at[i] != 0;
  }
  return some;
}

/* A first system does not wait for the end, since its factors serve the later ones too. */
static bool is_too_slow(const solver *sv, double target) {
  return sv->cycles >= MAX_CYCLES ||
         (sv->first && sv->cycles >= TRIAL_CYCLES &&
          sv->algebraic_error * pow(sv->contraction, MAX_CYCLES - sv->cycles) > target);
}

strata_status solver_converge(solver *sv, double target, double rounding, strata_error *error) {
  const linear_operator *a = sv->cg.a;
  for (int refinements = 0; sv->algebraic_error > target && refinements < MAX_REFINEMENTS;
       refinements += sv->exact) {
    if ((is_too_slow(sv, larger(target, rounding)) || sv->stalled) && !sv->exact) {
      sv->direct = !sv->first;
      TRY(factor(sv, a, true, error));
    }
    const double previous_step = sv->step;
    TRY(iterate(sv, true));
    if (!isfinite(sv->step)) return GIVE_UP(error, "the solution is too large for double precision");
    if (underflows(sv))
      return GIVE_UP(error, "the solution is too small for double precision: use other units");
    if (sv->step <= rounding)
      sv->algebraic_error = 0;
    else
      estimate_algebraic_error(sv, previous_step);
  }
  null_space_center(a->null_space, sv->cg.x);
  if (!sv->exact) cg_step_by_constant(&sv->cg);
  return STRATA_OK;
}

/* Only the factors are shared. If they become those of the whole system, the solver goes on with them. */
strata_status solver_solve_aside(solver *sv, double *b, double *x, double target, double rounding,
                                 strata_error *error) {
  const linear_operator *a = sv->cg.a;
  const null_space before = *a->null_space;
  null_space_balance(a->null_space, b);
  *a->null_space = before;
  solver aside = {sv->direct,
                  sv->interrupt,
                  .factors = sv->factors,
                  .first = sv->first,
                  .exact = sv->exact,
                  .contraction = sv->contraction,
                  .algebraic_error = INFINITY};
  strata_status status = cg_begin(&aside.cg, a, b, x);
  if (status == STRATA_OK) status = solver_converge(&aside, target, rounding, error);
  cg_free(&aside.cg);
  sv->factors = aside.factors;
  sv->direct = aside.direct;
  sv->exact = aside.exact;
  return status;
}
