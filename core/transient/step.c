#include "transient/step.h"

static const double GAMMA = 0.25;

/* Below the diagonal, which has GAMMA. */
static const double TABLEAU[STAGES - 1][STAGES - 1] = {
    {0},
    {1.0 / 4},
    {8611.0 / 62500, -1743.0 / 31250},
    {5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108},
    {15267082809.0 / 155376265600, -71443401.0 / 120774400, 730878875.0 / 902184768, 2285395.0 / 8070912},
    {82889.0 / 524892, 0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211}};
static const double NODES[STAGES] = {0, 1.0 / 2, 83.0 / 250, 31.0 / 50, 17.0 / 20, 1, 1};

/* The weights of the result of order 3, less those of order 4. Their sums with 1, c, c^2 and the stages'
 * limits at infinite stiffness are 0, which leaves two free; those are 1 and 0.36. Wherever the data jump in
 * a step, this shows over two thirds of the error. The paper's embedded weights can show as little as 0.3% of
 * it. */
static const double APART[STAGES - 1] = {0.151560066872664,   1,   -0.9544733700791895, 0.3025702124315479,
                                         -0.8596569092250222, 0.36};

/* Steps that differ by less than this share are the same. */
static const double SAME_STEP = 1e-9;

void integrator_free(integrator *st) {
  free(st->saved.at);
  free(st->start.at);
  free(st->rates.at);
  free(st->difference.at);
}

void read_state(const discrete_problem *d, double *state) {
  memcpy(state, d->x.at, (size_t)d->x.count * sizeof *state);
  memcpy(state + d->x.count, d->offsets.at, (size_t)d->offsets.count * sizeof *state);
}

void write_state(discrete_problem *d, const double *state) {
  memcpy(d->x.at, state, (size_t)d->x.count * sizeof *state);
  memcpy(d->offsets.at, state + d->x.count, (size_t)d->offsets.count * sizeof *state);
  d->shift = 0;
}

strata_status save_state(integrator *st) {
  TRY(RESIZE(st->saved, state_size(st->j->problem)));
  read_state(st->j->problem, st->saved.at);
  return STRATA_OK;
}

/* ---- A stage ---- */

/* The offsets come as P, for u and all rates but the highest. */
static strata_status pose_stage(integrator *st, double time, double shift, strata_error *error) {
  discrete_problem *d = st->j->problem;
  EACH_ITEM (offset, d->offsets) *offset *= -shift;
  st->form->shift = d->shift = shift;
  st->factored = 0;
  TRY(form_set_time(st->form, time, error));
  return st->form->system->in_time.rules_change ? constraints_update(&d->given, &d->space, &d->pins, error)
                                                : STRATA_OK;
}

/* The offsets come as for that, and leave as the stage's rates. x comes as a guess. */
static strata_status solve_stage(integrator *st, double time, double shift, strata_error *error) {
  discrete_problem *d = st->j->problem;
  const dynamics *in_time = &st->form->system->in_time;
  const bool factored = fabs(shift - st->factored) <= SAME_STEP * shift;
  TRY(pose_stage(st, time, shift, error));
  conform(&d->given, d->x.at);
  st->j->indefinite &= factored;
  TRY(!factored ? solve_by_newton(st->j, &st->control, error)
      : in_time->jacobian_changes || st->form->system->nonlinear
          ? resume_newton(st->j, &st->control, error)
          : correct_solution(st->j, &st->control, error));
  st->factored = shift;
  for (ptrdiff_t i = 0; i < d->offsets.count; i++)
    d->offsets.at[i] += shift * (i < d->x.count ? d->x.at[i] : d->offsets.at[i - d->x.count]);
  d->shift = 0;
  return STRATA_OK;
}

/* A jump in the given values is taken by the equation as it is linearized before it. In a step that is so
 * short, c(u) (u - P) may have no solution nearby. The offsets come and leave as P. */
static strata_status take_jump(integrator *st, double time, double shift, strata_error *error) {
  discrete_problem *d = st->j->problem;
  TRY(pose_stage(st, time, shift, error));
  TRY(lift_given_values(st->j, error));
  for (ptrdiff_t i = 0; i < d->offsets.count; i++)
    d->offsets.at[i] = i < d->x.count ? d->x.at[i] : d->offsets.at[i] / -shift;
  return STRATA_OK;
}

strata_status settle(integrator *st, double from, double to, strata_error *error) {
  discrete_problem *d = st->j->problem;
  const int steps = 1 + st->form->system->in_time.order;
  for (int k = 1; k <= steps; k++) {
    memmove(d->offsets.at + d->x.count, d->offsets.at,
            (size_t)(d->offsets.count - d->x.count) * sizeof(double));
    memcpy(d->offsets.at, d->x.at, (size_t)d->x.count * sizeof(double));
    const double time = from + (to - from) * k / steps, shift = steps / (to - from);
    if (k == 1 && st->form->system->in_time.masses.depends & ON_SOLUTION)
      TRY(take_jump(st, time, shift, error));
    TRY(solve_stage(st, time, shift, error));
  }
  return STRATA_OK;
}

/* ---- A step ---- */

double stage_time(int stage, double from, double to) {
  return NODES[stage] == 1 ? to : from + NODES[stage] * (to - from);
}

/* The last stage has its own rate in the place of the one before. */
static double coefficient(int stage, int k) {
  return stage < STAGES - 1 ? TABLEAU[stage][k] : TABLEAU[STAGES - 2][k] + APART[k];
}

/* Sets the offsets to P, and x to what the last stage's rate would make of that. */
VECTORIZED void predict(const integrator *st, const double *start, int stage, double h) {
  const discrete_problem *d = st->j->problem;
  const ptrdiff_t size = d->offsets.count;
  double *restrict past = memcpy(d->offsets.at, start, (size_t)size * sizeof *start);
  for (int k = 0; k < stage; k++) {
    const double factor = h * coefficient(stage, k), *rate = st->rates.at + k * size;
    for (ptrdiff_t i = 0; i < size; i++) past[i] += factor * rate[i];
  }
  for (ptrdiff_t i = 0; i < d->x.count && stage < STAGES - 1; i++)
    d->x.at[i] = past[i] + GAMMA * h * st->rates.at[(stage - 1) * size + i];
}

strata_status take_time_step(integrator *st, double from, double to, strata_error *error) {
  discrete_problem *d = st->j->problem;
  const ptrdiff_t size = d->offsets.count;
  TRY(RESIZE(st->start, 3 * state_size(d)));
  TRY(RESIZE(st->rates, (STAGES - 1) * size));
  TRY(RESIZE(st->difference, size));
  double *start = st->start.at, *fourth = start + state_size(d), *third = fourth + state_size(d);
  read_state(d, start);
  for (int stage = 1; stage < STAGES; stage++) {
    memcpy(st->rates.at + (stage - 1) * size, d->offsets.at, (size_t)size * sizeof *start);
    if (stage == STAGES - 1) read_state(d, fourth);
    predict(st, start, stage, to - from);
    TRY(solve_stage(st, stage_time(stage, from, to), 1 / (GAMMA * (to - from)), error));
  }
  read_state(d, third);
  for (ptrdiff_t i = 0; i < size; i++) st->difference.at[i] = third[i] - fourth[i];
  if (st->order == 4) write_state(d, fourth);
  return STRATA_OK;
}
