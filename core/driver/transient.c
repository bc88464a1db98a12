/* The loop over the frames of a transient problem.
 *
 * A short trial run finds how large the solution will be. Steps and meshes then meet a local tolerance, and
 * each frame checks what their errors have added up to. If that is too much, the run begins again with a
 * smaller one. */
#include "base/clock.h"
#include "driver/cautions.h"
#include "driver/foresee.h"
#include "driver/frame.h"
#include "driver/loops.h"
#include "driver/polygons.h"
#include "driver/system_cautions.h"

static const double DEFAULT_TOLERANCE = 0.01, TRIAL_TOLERANCE = 0.5;

/* The errors of waves add up, so their first local tolerance is this share of the whole. */
static const double FOR_WAVES = 0.6;

/* No error is relative to less than this share of the largest size after t = 0. */
static const double LEAST_SHARE = 0.1;

/* The trial run has misled if its size is so many times the true one. */
static const double TOO_LARGE = 3;

/* A new beginning aims at this share of the tolerance; and it is the last if the error falls by less than the
 * second factor. */
static const double AIM = 0.7, IN_VAIN = 0.85;

enum { TRIAL_STEPS = 5, MOST_PASSES = 6 };

typedef struct {
  strata_run *run;
  strata_monitor monitor;
  void *context;
  strata_progress progress;
  double began; /* the work that no frame has counted as yet */
  double tolerance, local_tolerance, work;
  timeline line;
  double first_size[MAX_FIELDS],
      largest_size[MAX_FIELDS]; /* of each group, squared: at the first frame after t = 0, and at any */
  int passes;
  bool thorough;
  bool beyond_tables; /* it has warned of that */
  struct {
    int frame;
    double error;
  } failure; /* that ended the last pass */
} course;

/* One way through the time. It points into itself. */
typedef struct {
  motion motion;
  march march;
  system_readings readings;
  double largest_size[MAX_FIELDS];
  double worst, worst_time; /* the relative error of a frame after t = 0 */
  double_list errors;       /* the same of each such frame */
} pass;

static void course_free(course *c) { timeline_free(&c->line); }

static void pass_free(pass *p) {
  motion_free(&p->motion);
  march_free(&p->march);
  readings_free(&p->readings);
  free(p->errors.at);
}

static strata_status report(void *context) {
  const course *c = context;
  return c->monitor && c->monitor(c->context, &c->progress) ? STRATA_CANCELLED : STRATA_OK;
}

static double time_of(const course *c, int frame) {
  return time_of_frame(c->run->option[OPTION_END_TIME], c->run->option[OPTION_FRAMES], frame);
}

/* Given values that depend on the time may not jump at first. */
static strata_status watch_for_jumps(const course *c, motion *m, bool first, strata_error *error) {
  if (m->base.data_jump || !(first || m->form->system->in_time.rules_change)) return STRATA_OK;
  TRY(constraints_update(&m->base.solved.given, &m->base.solved.space, &m->base.solved.pins, error));
  return limit_at_jumps(&m->base, &c->run->warnings, error);
}

static strata_status begin_pass(course *c, bool trial, pass *p, strata_error *error) {
  strata_run *run = c->run;
  motion *m = &p->motion;
  TRY(motion_init(m, &run->form, (int)run->option[OPTION_DEGREE], most_threads(run),
                  (interruption){report, c}, error));
  m->gauge.end_time = run->option[OPTION_END_TIME];
  p->march = (march){m,
                     &c->line,
                     trial ? TRIAL_TOLERANCE : c->local_tolerance,
                     run->option[OPTION_MAX_UNKNOWNS],
                     time_of(c, 1),
                     trial ? 0 : run->option[OPTION_TIME_STEP],
                     trial,
                     c->thorough,
                     .work = c->work};
  for (int group = 0; group < MAX_FIELDS; group++) {
    p->march.least_size[group] = square(LEAST_SHARE) * c->largest_size[group];
    p->march.next_size[group] = c->first_size[group];
  }
  TRY(watch_for_jumps(c, m, true, error));
  for (int k = 1; k <= TRIAL_STEPS; k++) {
    if (form_set_time(m->form, m->gauge.end_time * (k - M_SQRT1_2) / TRIAL_STEPS, NULL) != STRATA_OK)
      continue;
    const strata_status status = watch_for_jumps(c, m, false, NULL);
    if (status != STRATA_BAD_INPUT) TRY(status);
  }
  return march_begin(&p->march, error);
}

static void note_sizes(pass *p) {
  for (int group = 0; group < MAX_FIELDS; group++) {
    const double size = p->march.next_size[group] = size_of_group(&p->motion.gauge, group);
    p->largest_size[group] = larger(p->largest_size[group], size);
    p->march.least_size[group] = larger(p->march.least_size[group], square(LEAST_SHARE) * size);
  }
}

/* It goes as far as it can. */
static strata_status make_trial_run(course *c, strata_error *error) {
  const int frames = (int)c->run->option[OPTION_FRAMES];
  SCOPED_BY(pass_free) pass p = {0};
  TRY(begin_pass(c, true, &p, error));
  for (int frame = 1; frame <= frames;
       frame = frame == frames ? frames + 1 : min_int(frames, frame + 1 + frames / TRIAL_STEPS)) {
    const strata_status status = march_until(&p.march, time_of(c, frame), NULL);
    if (is_failure(status)) break;
    TRY(status);
    note_sizes(&p);
    if (frame == 1) memcpy(c->first_size, p.largest_size, sizeof c->first_size);
  }
  memcpy(c->largest_size, p.largest_size, sizeof c->largest_size);
  c->work = p.march.work;
  c->thorough = p.march.thorough;
  return STRATA_OK;
}

/* ---- Passes ---- */

/* The error is expected to go on growing as it has over the last half of the time, but less surely so where
 * it can die. */
static double expected_error(const course *c, const pass *p) {
  const ptrdiff_t frame = p->errors.count, earlier = frame / 2;
  const double now = p->errors.at[frame - 1],
               growth = earlier ? larger(0, now - p->errors.at[earlier - 1]) / (double)(frame - earlier) : 0;
  return smaller(now + growth * (c->run->option[OPTION_FRAMES] - (double)frame),
                 (has_second_order(c->run->form.system) ? 10 : 3) * now);
}

/* Sets the local tolerance for another pass, if that can help. */
static bool tighten(course *c, const pass *p) {
  const int frame = (int)p->errors.count;
  const double error = p->errors.at[frame - 1];
  if (frame <= c->failure.frame && error > IN_VAIN * c->failure.error) c->passes = MOST_PASSES;
  if (c->passes >= MOST_PASSES || p->march.cramped || p->march.fixed_step > 0) return false;
  c->local_tolerance *= larger(0.03, AIM * c->tolerance / expected_error(c, p));
  c->failure.frame = frame;
  c->failure.error = error;
  return true;
}

static bool correct_sizes(course *c, const pass *p) {
  bool misled = false;
  for (int group = 0; group < MAX_FIELDS; group++)
    misled |= c->largest_size[group] >
              square(TOO_LARGE) * p->largest_size[group] + p->motion.gauge.of_group[group].noise;
  memcpy(c->largest_size, p->largest_size, sizeof c->largest_size);
  return misled && c->passes < MOST_PASSES;
}

static strata_status publish(course *c, pass *p, int frame, strata_error *error) {
  strata_run *run = c->run;
  TRY(keep_frame(run, &p->march, time_of(c, frame), c->began, &p->readings, error));
  const double *row = run->phases.at[frame].row;
  c->progress = (strata_progress){frame + 1, (int)row[COLUMN_UNKNOWNS], row[COLUMN_ERROR_ESTIMATE],
                                  frame / run->option[OPTION_FRAMES]};
  p->motion.frame = frame + 1;
  const strata_status wish = report(c);
  c->began = seconds_now();
  return frame == run->option[OPTION_FRAMES] ? STRATA_OK : wish;
}

static strata_status conclude_run(const course *c, const pass *p) {
  strata_run *run = c->run;
  const system_solution *s = &p->motion.base;
  const bool missed = p->worst > c->tolerance;
  run->stop_reason = missed && p->march.cramped ? "max_unknowns" : "end_time";
  if (missed)
    TRY(warn(&run->warnings,
             "the tolerance %g is not met: the relative error is estimated at %.2g at t = %g. %s",
             c->tolerance, p->worst, p->worst_time,
             p->march.fixed_step > 0 ? "Lower time_step, or set it to 0"
             : p->march.cramped      ? "Raise max_unknowns or the degree"
                                     : "Finer steps and meshes did not bring it down: the solution may be "
                                       "too sensitive, or too rough"));
  TRY(warn_of_estimate(run, s));
  TRY(warn_of_poles(run, s));
  TRY(warn_of_point_sources(run));
  TRY(warn_of_held_points(run));
  TRY(warn_of_system_polygons(run, &s->estimate));
  return warn_of_quantities(run, p->readings.quantities);
}

static strata_status go_through_frames(course *c, pass *p, bool *again, strata_error *error) {
  TRY(begin_pass(c, false, p, error));
  for (int frame = 0; frame <= c->run->option[OPTION_FRAMES]; frame++) {
    double relative;
    if (frame) TRY(march_until(&p->march, time_of(c, frame), error));
    TRY(estimate_frame(&p->march, &relative, error));
    if (frame) {
      if ((*again = p->march.thorough && !c->thorough)) return STRATA_OK;
      note_sizes(p);
      TRY(PUSH(p->errors, relative));
      if ((*again = relative > c->tolerance && tighten(c, p))) return STRATA_OK;
      if (relative > p->worst) p->worst_time = time_of(c, frame);
      p->worst = larger(p->worst, relative);
    }
    const ptrdiff_t warnings = c->run->warnings.count;
    if (c->run->form.system->nonlinear && !c->beyond_tables)
      TRY(warn_of_tables(c->run, &p->motion.base, true));
    c->beyond_tables |= c->run->warnings.count > warnings;
    TRY(publish(c, p, frame, error));
  }
  return (*again = correct_sizes(c, p)) ? STRATA_OK : conclude_run(c, p);
}

strata_status run_frames(strata_run *run, strata_monitor monitor, void *context, strata_error *error) {
  const double wanted = run->option[OPTION_TOLERANCE], tolerance = wanted > 0 ? wanted : DEFAULT_TOLERANCE;
  SCOPED_BY(course_free)
  course c = {run,       monitor,
              context,   .began = seconds_now(),
              tolerance, tolerance * (has_second_order(run->form.system) ? FOR_WAVES : 1)};
  TRY(timeline_survey(&c.line, &run->form, run->option[OPTION_END_TIME], error));
  TRY(make_trial_run(&c, error));
  for (bool again = true; again;) {
    SCOPED_BY(pass_free) pass p = {0};
    while (run->phases.count) phase_free(&run->phases.at[--run->phases.count]);
    c.progress = (strata_progress){0};
    c.passes++;
    TRY(go_through_frames(&c, &p, &again, error));
    c.work = p.march.work;
    c.thorough = p.march.thorough;
  }
  return STRATA_OK;
}
