#include "transient/march.h"

#include "system/missed.h"
#include "transient/initial.h"

/* Shares of the tolerance: for the error in space, in time, and of Newton's method. */
static const double IN_SPACE = 0.6, IN_TIME = 0.5, OF_NEWTON = 1e-4;

/* A step aims at this share of the length that would just pass. It grows only by a factor between the next
 * two, since it then needs new factors. */
static const double SAFETY = 0.85, LEAST_GROWTH = 1.25, MOST_GROWTH = 4, MOST_CUT = 0.1;

/* As a share of the time between frames. A step over many periods of an oscillation would wipe it out of both
 * results alike. */
static const double FIRST_STEP = 1e-3;

/* The share of a step in which the rates settle, for each order. */
static const double SETTLING[1 + MAX_ORDER] = {0, 1e-4, 2e-3};

/* The rates that a step leaves are mostly rounding for one that is so many times longer. */
static const double MOST_LEAP = 1e3;

/* As shares of the time so far: times that are the same, and the shortest steps. */
static const double SAME_TIME = 1e-12, LEAST_STEP = 1e-11, LEAST_TRIAL_STEP = 1e-6;

/* Whatever was expected, the next frame is taken to have this share of what counts of the present size. */
static const double LEFT_OVER = 0.1;

/* The squared error of a jump, relative to its energy on any mesh, is above this. */
static const double OF_JUMP = 0.02;

enum { MOST_GAIN = 4, MOST_MESHES = 30, MOST_JACOBIANS = 6, LEAST_LEAVES = 16 };

void march_free(march *ma) { free(ma->errors.squared); }

double size_at_frame(const march *ma, int group) {
  return larger(size_of_group(&ma->motion->gauge, group), ma->least_size[group]);
}

static yardstick yardstick_for(const march *ma, double step, double until_frame) {
  yardstick by = {.step = step, until_frame};
  const equation_system *system = ma->motion->form->system;
  for (int group = 0; group < system->fields; group++) {
    const double now = size_at_frame(ma, group), left = square(LEFT_OVER * step / (step + until_frame)) * now,
                 expected = larger(larger(ma->next_size[group], ma->least_size[group]), left);
    by.size[group] = until_frame > 0 && expected > 0 && !ma->trial && system->in_time.smoothed[group]
                         ? smaller(now, expected)
                         : now;
  }
  return by;
}

/* ---- Meshes ---- */

static double allowed_in_space(const march *ma) { return square(IN_SPACE * ma->tolerance); }

static strata_status plan_for(const march *ma, const space_errors *e, int most_gain, bool coarsens,
                              mesh_plan *plan) {
  return plan_mesh(ma->motion, e, (sizing){allowed_in_space(ma), ma->most_unknowns, most_gain, coarsens},
                   plan);
}

static strata_status remesh(march *ma, const int *gain, strata_error *error) {
  march_free(ma);
  ma->errors = (space_errors){0};
  return motion_remesh(ma->motion, gain, error);
}

static strata_status divide_to_begin(march *ma, strata_error *error) {
  const leaf_mesh *leaves = &ma->motion->base.mesh.leaves;
  while (leaves->count < LEAST_LEAVES) {
    int gain[LEAST_LEAVES];
    for (int k = 0; k < LEAST_LEAVES; k++) gain[k] = 1;
    TRY(remesh(ma, gain, error));
  }
  return set_initial_state(ma->motion, ma->interval, false, error);
}

/* For the errors as they count so long before a frame. An initial state that jumps has no finite energy, so
 * it gets no mesh for its own sake. */
static strata_status adapt_to_start(march *ma, double until_frame, strata_error *error) {
  const expressions *initial = &ma->motion->form->system->in_time.initial;
  const bool may_jump = initial->steps.results || initial->code.depends & ON_CELL;
  double last = OF_JUMP;
  for (int round = 0; round < 2 * MOST_MESHES; round++) {
    SCOPED mesh_plan plan = {0};
    const yardstick by = yardstick_for(ma, 0, until_frame);
    TRY(find_space_errors(ma->motion, &by, &ma->errors));
    if (may_jump && until_frame == 0 && ma->errors.sum > 0.8 * last) break;
    last = ma->errors.sum;
    TRY(plan_for(ma, &ma->errors, MOST_GAIN / 2, false, &plan));
    if (!plan.gain) break;
    TRY(remesh(ma, plan.gain, error));
    TRY(set_initial_state(ma->motion, ma->interval, false, error));
  }
  return STRATA_OK;
}

strata_status march_begin(march *ma, strata_error *error) {
  motion *m = ma->motion;
  const double enough = larger(1e-13, OF_NEWTON * ma->tolerance);
  for (int k = 0; k < 2; k++)
    m->integrators[k].control = (newton_control){enough, enough, .most_jacobians = MOST_JACOBIANS};
  const bool may_swing = m->form->system->fields > 1 || !m->form->system->in_time.smoothed[0];
  ma->step = ma->fixed_step > 0 ? ma->fixed_step : (may_swing ? FIRST_STEP : 1) * ma->interval;
  m->base.mesh.glances = true;
  TRY(divide_to_begin(ma, error));
  TRY(adapt_to_start(ma, ma->interval, error));
  TRY(adapt_to_start(ma, 0, error));
  if (!ma->trial) TRY(set_initial_state(m, ma->interval, true, error));
  const yardstick by = yardstick_for(ma, 0, ma->interval);
  return find_space_errors(m, &by, &ma->errors);
}

/* After a step that was accepted. */
static strata_status coarsen(march *ma, strata_error *error) {
  SCOPED mesh_plan plan = {0};
  if (!ma->errors.squared || !ma->steps || ma->shortfall > 0) return STRATA_OK;
  TRY(plan_for(ma, &(space_errors){ma->errors.kept, ma->errors.kept, 0}, 1, true, &plan));
  return plan.gain ? remesh(ma, plan.gain, error) : STRATA_OK;
}

/* ---- A step ---- */

/* The steps to the stop are equal. */
static strata_status choose_end(const march *ma, double stop, double *to) {
  const double from = ma->motion->time, count = ceil((stop - from) / ma->step * (1 - 1e-6));
  bool misses = ma->fixed_step == 0;
  *to = count <= 1 ? stop : from + (stop - from) / count;
  while (misses && *to - from > LEAST_STEP * stop) {
    TRY(misses_pulse(ma->line, from, *to, OF_NEWTON * ma->tolerance, &misses));
    if (misses) *to = (from + *to) / 2;
  }
  return STRATA_OK;
}

static strata_status step_problem(march *ma, int which, double to, strata_error *error) {
  motion *m = ma->motion;
  integrator *st = &m->integrators[which];
  const double from =
      m->settled ? m->time : m->time + SETTLING[m->form->system->in_time.order] * (to - m->time);
  TRY(st->j->interrupt.ask(st->j->interrupt.context));
  if (!m->settled) TRY(settle(st, m->time, from, error));
  return take_time_step(st, from, to, error);
}

static void go_back(motion *m) {
  for (int k = 0; k < 2; k++) write_state(problem_of(m, k), m->integrators[k].saved.at);
}

static strata_status gauge_step(march *ma, bool closely, strata_error *error) {
  motion *m = ma->motion;
  m->base.mesh.glances = !closely;
  const strata_status status = gauge_update(&m->gauge, m->form, &m->integrators[REFERENCE], NULL, error);
  m->base.mesh.glances = true;
  return status;
}

/* The chances are where the data begin, jump or peak, and at frames. The nth is taken if n is a square. */
static strata_status look_closely(march *ma, double to, double until_frame, space_errors *e,
                                  strata_error *error) {
  const motion *m = ma->motion;
  const double glanced = e->sum;
  if (ma->thorough || !data_vary_anywhere(m->form) || glanced > allowed_in_space(ma) ||
      (m->settled && until_frame > 0 && !may_peak(ma->line, m->time, to)))
    return STRATA_OK;
  ma->chances++;
  if (!ma->trial && square(round(sqrt(ma->chances))) != ma->chances) return STRATA_OK;
  TRY(gauge_step(ma, true, error));
  const yardstick by = yardstick_for(ma, to - m->time, until_frame);
  TRY(find_space_errors(m, &by, e));
  ma->thorough = e->sum > larger(2 * glanced, allowed_in_space(ma));
  return STRATA_OK;
}

/* The factor on the step that would meet the tolerance. */
static double fitting_factor(const march *ma, const yardstick *by) {
  const double allowed = larger(square(IN_TIME * ma->tolerance), ma->shortfall / 4);
  return ma->fixed_step > 0 || ma->trial ? INFINITY
                                         : pow(allowed / step_error(&ma->motion->gauge, by), 1 / 7.0);
}

static void accept(march *ma, double to, double factor, space_errors *e) {
  const double step = to - ma->motion->time, next = step * smaller(SAFETY * factor, MOST_GROWTH);
  const space_errors old = ma->errors;
  if (next > LEAST_GROWTH * ma->step || (next < step && factor < 1 / sqrt(SAFETY))) ma->step = next;
  if (ma->fixed_step > 0) ma->step = ma->fixed_step;
  ma->last_step = step;
  ma->motion->time = to;
  ma->motion->settled = true;
  ma->cramped |= ma->shortfall > 0;
  ma->steps++;
  ma->errors = *e;
  *e = old;
}

/* Moves on, or else changes the step or the mesh. `meshes` counts those that the step has been tried on. */
static strata_status try_step(march *ma, double to, double until_frame, int *meshes, strata_error *error) {
  motion *m = ma->motion;
  SCOPED space_errors e = {0};
  SCOPED mesh_plan plan = {0};
  ma->work += (double)m->base.solved.x.count;
  TRY(step_problem(ma, REFERENCE, to, error));
  TRY(gauge_step(ma, ma->thorough, error));
  const yardstick by = yardstick_for(ma, to - m->time, until_frame);
  const double factor = fitting_factor(ma, &by);
  TRY(find_space_errors(m, &by, &e));
  if (factor < 1 &&
      !(*meshes && *meshes < MOST_MESHES && e.sum > allowed_in_space(ma) && ma->shortfall == 0)) {
    ma->step = by.step * larger(MOST_CUT, SAFETY * factor);
    go_back(m);
    return STRATA_OK;
  }
  TRY(look_closely(ma, to, until_frame, &e, error));
  if (e.sum > allowed_in_space(ma) && ++*meshes < MOST_MESHES) {
    for (int k = 0; ma->errors.squared && k < m->base.mesh.leaves.count; k++)
      e.kept[k] = larger(e.kept[k], ma->errors.squared[k]);
    TRY(plan_for(ma, &e, MOST_GAIN, ma->errors.squared, &plan));
  }
  if (plan.gain) {
    go_back(m);
    return remesh(ma, plan.gain, error);
  }
  ma->shortfall = plan.stuck ? e.sum : 0;
  if (factor < 1) {
    go_back(m);
    return STRATA_OK;
  }
  if (!ma->trial) TRY(step_problem(ma, SOLVED, to, error));
  accept(ma, to, factor, &e);
  return STRATA_OK;
}

static strata_status give_up(const march *ma, strata_status status, strata_error *error) {
  const double time = ma->motion->time;
  if (status == STRATA_BAD_INPUT) return locate(status, error, "at t = %.9g", time);
  if (status == STRATA_SOLVE_FAILED)
    return locate(status, error,
                  "no step, however short, goes on from t = %.9g, where the solution may blow up", time);
  return GIVE_UP(error,
                 "no step, however short, meets the tolerance at t = %.9g: the solution may blow up there, "
                 "or a term may switch back and forth",
                 time);
}

static strata_status take_step(march *ma, double stop, double frame_time, strata_error *error) {
  motion *m = ma->motion;
  const double from = m->time;
  TRY(coarsen(ma, error));
  for (int meshes = 0; m->time == from;) {
    double to;
    TRY(choose_end(ma, stop, &to));
    m->settled &= to - from < MOST_LEAP * ma->last_step;
    for (int k = 0; k < 2; k++) TRY(save_state(&m->integrators[k]));
    const hierarchy *mesh = m->mesh;
    const strata_status status =
        try_step(ma, to, frame_time - to > SAME_TIME * frame_time ? frame_time - to : 0, &meshes, error);
    if (status != STRATA_OK && (!is_failure(status) || m->mesh != mesh)) return status;
    if (status != STRATA_OK) {
      go_back(m);
      ma->step = (to - from) / 4;
    }
    if (m->time == from && ma->step < (ma->trial ? LEAST_TRIAL_STEP : LEAST_STEP) * frame_time)
      return give_up(ma, status, error);
  }
  return STRATA_OK;
}

/* A break at the time of a frame comes after it. */
strata_status march_until(march *ma, double frame_time, strata_error *error) {
  motion *m = ma->motion;
  const double same = SAME_TIME * frame_time;
  if (ma->trial) ma->step = frame_time;
  while (frame_time - m->time > same) {
    const time_break *next =
        ma->next_break < ma->line->breaks.count ? &ma->line->breaks.at[ma->next_break] : NULL;
    if (next && next->before - m->time <= same) {
      m->time = larger(m->time, next->after);
      m->settled = false;
      ma->next_break++;
    } else {
      TRY(take_step(ma, next ? smaller(next->before, frame_time) : frame_time, frame_time, error));
    }
  }
  return STRATA_OK;
}
