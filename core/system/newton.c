#include "system/newton.h"

static const double LEAST_DAMPING = 1e-12;

/* After so many Jacobians, convergence is not quadratic, as where a formula has kinks. */
enum { PATIENCE = 6 };

enum { MOST_LAGGED = 60 };

/* A correction that shrinks by this factor keeps its Jacobian. */
static const double FAST = 0.1;

/* One below this share of the solution that no longer shrinks is rounding. */
static const double NEAR_ROUNDING = 1e-8;

typedef struct {
  double *step; /* first, so that it can be SCOPED; the others are in its allocation */
  double *trial, *next;
  jacobian *j;
  newton_control *control;
  int size;
  double weight[MAX_FIELDS]; /* of the squares of each field, in the norm of steps */
  double fall;               /* r.step, which is how fast the energy falls; 0 if there is no convex one */
  uint32_t signs;            /* of the denominators at the last Jacobian */
  strata_error obstacle;     /* what the last trial that could not be evaluated ran into */
} iteration;

static void weigh_fields(iteration *it) {
  const equation_system *system = it->j->problem->space.mesh->form->system;
  const double *x = it->j->problem->x.at;
  double sums[MAX_FIELDS] = {0};
  for (int i = 0; i < it->size; i++)
    sums[system->group[i % system->fields]] += larger(square(x[i]), square(x[i] - it->step[i]));
  for (int field = 0; field < system->fields; field++)
    it->weight[field] = sums[system->group[field]] > 0 ? 1 / sums[system->group[field]] : 0;
}

static double length_of(const iteration *it, const double *step) {
  const int m = it->j->problem->space.fields;
  double sum = 0;
  for (int i = 0; i < it->size; i++) sum += it->weight[i % m] * square(step[i]);
  return sqrt(sum);
}

static void advance(const iteration *it, double damping, double *to) {
  for (int i = 0; i < it->size; i++) to[i] = it->j->problem->x.at[i] - damping * it->step[i];
}

/* Sets `trial`, and `next` to its residual; unless the formulas have no value there, or a pole on the way. */
static strata_status evaluate_trial(iteration *it, double damping, bool *has_value) {
  advance(it, damping, it->trial);
  const strata_status status = find_residual(it->j->problem, it->trial, it->next, &it->obstacle);
  const bool crosses = status == STRATA_OK && crosses_pole(it->signs, all_signs(it->j->problem));
  if (crosses) explain(&it->obstacle, THROUGH_POLE);
  *has_value = status == STRATA_OK && !crosses;
  return status == STRATA_BAD_INPUT ? STRATA_OK : status;
}

/* Turns that residual into the next correction, and finds its length. */
static strata_status correct_trial(iteration *it, double *length) {
  TRY(jacobian_solve(it->j, false, it->control->accuracy, it->next));
  *length = isfinite(length_of(it, it->next)) ? length_of(it, it->next) : INFINITY;
  return STRATA_OK;
}

static strata_status try_step(iteration *it, double damping, double *length) {
  bool has_value;
  *length = INFINITY;
  TRY(evaluate_trial(it, damping, &has_value));
  return has_value ? correct_trial(it, length) : STRATA_OK;
}

/* For the damping at which the energy falls at most half as fast as at first, or rises so. */
static strata_status search_line(iteration *it, double *damping, bool *found) {
  double low = 0, high = 1;
  *found = false;
  *damping = 1;
  while (*damping >= LEAST_DAMPING && high - low > low / 100) {
    TRY(evaluate_trial(it, *damping, found));
    const double fall = *found ? long_dot(it->size, it->next, it->step) / it->fall : -INFINITY;
    *found = fall >= -0.5 && (fall <= 0.5 || *damping == 1);
    if (*found) break;
    *(fall > 0 ? &low : &high) = *damping;
    *damping = low > 0 ? (low + high) / 2 : high / 4;
  }
  return STRATA_OK;
}

/* Takes the trial, and makes the next correction the step. */
static void accept(iteration *it) {
  memcpy(it->j->problem->x.at, it->trial, (size_t)it->size * sizeof *it->trial);
  memcpy(it->step, it->next, (size_t)it->size * sizeof *it->step);
}

static strata_status linearize(iteration *it, bool first, strata_error *error) {
  newton_control *control = it->control;
  const strata_status status = jacobian_update(it->j, it->j->problem->x.at, it->step, error);
  control->singular = status == STRATA_SOLVE_FAILED;
  if (status == STRATA_OK && first && control->checks_uniqueness)
    TRY(is_nearly_singular(it->j, &control->singular));
  if (control->singular) return GIVE_UP(error, "its Jacobian is singular");
  TRY(status);
  it->signs = all_signs(it->j->problem);
  if (it->next) memcpy(it->next, it->step, (size_t)it->size * sizeof *it->step);
  TRY(jacobian_solve(it->j, false, control->accuracy, it->step));
  it->fall = it->next && !it->j->lu ? long_dot(it->size, it->next, it->step) : 0;
  return STRATA_OK;
}

static strata_status give_up(const iteration *it, const char *how, strata_error *error) {
  return GIVE_UP(error, "%s%s%s", how, *it->obstacle.message ? ". On the way, " : "", it->obstacle.message);
}

/* Sets `trial`, and `next` with its length. `damping` starts as a guess, and `found` gets whether there is
 * one. */
static strata_status damp(iteration *it, double length, double *damping, double *next, bool *found) {
  const double guess = *damping;
  *found = false;
  if (it->fall > 0) TRY(search_line(it, damping, found));
  if (*found) return correct_trial(it, next);
  for (*damping = guess; *damping >= LEAST_DAMPING && !*found;) {
    TRY(try_step(it, *damping, next));
    *found = *next <= (1 - *damping / 4) * length || (length < NEAR_ROUNDING && isfinite(*next));
    if (!*found) *damping /= *next < 4 * length ? 2 : 8;
  }
  return STRATA_OK;
}

/* Takes the step, and all further ones that its Jacobian is good for. That is `fresh` if it was made at x. */
static strata_status take_steps(iteration *it, bool fresh, double tolerance, double *damping, bool *done,
                                strata_error *error) {
  for (bool found;; fresh = false) {
    weigh_fields(it);
    const double length = length_of(it, it->step);
    double next = 0;
    if ((*done = length <= tolerance)) {
      advance(it, 1, it->j->problem->x.at);
      return STRATA_OK;
    }
    TRY(fresh ? damp(it, length, damping, &next, &found) : try_step(it, 1, &next));
    if (fresh && !found) return give_up(it, "no step brings it nearer", error);
    if (!fresh && next > length / 2) return STRATA_OK;
    accept(it);
    *done = length < NEAR_ROUNDING && next > length / 2;
    if (*done || *damping < 1 || (next > FAST * length && next > tolerance)) return STRATA_OK;
  }
}

strata_status solve_by_newton(jacobian *j, newton_control *control, strata_error *error) {
  const bool nonlinear = j->problem->space.mesh->form->system->nonlinear;
  SCOPED iteration it = {.j = j, control, vector_size(&j->problem->space)};
  TRY(ALLOCATE(it.step, (nonlinear ? 3 : 1) * (ptrdiff_t)it.size));
  if (!nonlinear) {
    TRY(linearize(&it, true, error));
    advance(&it, 1, j->problem->x.at);
    return STRATA_OK;
  }
  it.trial = it.step + it.size;
  it.next = it.trial + it.size;
  double damping = 1;
  bool done = false;
  for (int count = 0; !done; count++) {
    damping = smaller(1, 4 * damping);
    if (count == control->most_jacobians) return give_up(&it, "its steps do not shrink", error);
    TRY(linearize(&it, count == 0, error));
    TRY(take_steps(&it, true, count < PATIENCE ? control->tolerance : control->enough, &damping, &done,
                   error));
  }
  return STRATA_OK;
}

strata_status resume_newton(jacobian *j, newton_control *control, strata_error *error) {
  SCOPED iteration it = {.j = j, control, vector_size(&j->problem->space)};
  double damping = 1;
  bool done;
  TRY(ALLOCATE(it.step, 3 * (ptrdiff_t)it.size));
  it.trial = it.step + it.size;
  it.next = it.trial + it.size;
  TRY(find_residual(j->problem, j->problem->x.at, it.step, error));
  it.signs = all_signs(j->problem);
  TRY(jacobian_solve(j, false, control->accuracy, it.step));
  TRY(take_steps(&it, false, control->tolerance, &damping, &done, error));
  return done ? STRATA_OK : solve_by_newton(j, control, error);
}

strata_status iterate_lagged(jacobian *j, const newton_control *control, strata_error *error) {
  discrete_problem *d = j->problem;
  SCOPED iteration it = {.j = j, &(newton_control){.accuracy = control->accuracy}, vector_size(&d->space)};
  TRY(ALLOCATE(it.step, it.size));
  double damping = 0.5, last = INFINITY;
  for (int count = 0; count < MOST_LAGGED && last > control->enough; count++) {
    d->lagged = true;
    const strata_status status = linearize(&it, false, error);
    d->lagged = false;
    TRY(status);
    weigh_fields(&it);
    const double length = length_of(&it, it.step);
    damping = length < last ? smaller(1, 1.2 * damping) : larger(0.02, damping / 2);
    advance(&it, damping, d->x.at);
    last = length;
  }
  return STRATA_OK;
}

strata_status correct_solution(jacobian *j, const newton_control *control, strata_error *error) {
  SCOPED iteration it = {.j = j, .size = vector_size(&j->problem->space)};
  TRY(ALLOCATE(it.step, it.size));
  TRY(find_residual(j->problem, j->problem->x.at, it.step, error));
  TRY(jacobian_solve(j, false, control->accuracy, it.step));
  advance(&it, 1, j->problem->x.at);
  return STRATA_OK;
}

/* J d, for the change d that conforming makes, is a difference of two residuals. */
strata_status lift_given_values(jacobian *j, strata_error *error) {
  static const double SMALL = 1e-7;
  discrete_problem *d = j->problem;
  const int size = vector_size(&d->space);
  SCOPED double *moved = NULL;
  TRY(ALLOCATE(moved, 3 * (ptrdiff_t)size));
  double *r = moved + size, *change = r + size;
  conform(&d->given, memcpy(moved, d->x.at, (size_t)size * sizeof *moved));
  bool moves = false;
  for (int i = 0; i < size; i++) {
    moves |= moved[i] != d->x.at[i];
    moved[i] = d->x.at[i] + SMALL * (moved[i] - d->x.at[i]);
  }
  if (!moves) return STRATA_OK;
  TRY(jacobian_update(j, d->x.at, r, error));
  TRY(find_residual(d, moved, change, error));
  for (int i = 0; i < size; i++) change[i] = (change[i] - r[i]) / SMALL;
  TRY(jacobian_solve(j, false, 1e-3, change));
  for (int i = 0; i < size; i++) moved[i] = d->x.at[i] + (moved[i] - d->x.at[i]) / SMALL - change[i];
  conform(&d->given, moved);
  const uint32_t signs = all_signs(d);
  if (signs) TRY(find_residual(d, moved, r, error));
  if (!crosses_pole(signs, all_signs(d))) memcpy(d->x.at, moved, (size_t)size * sizeof *moved);
  return STRATA_OK;
}
