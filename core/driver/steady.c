/* The loop over phases of a steady problem: solve, estimate, refine, until a limit is reached. */
#include "base/clock.h"
#include "bound/exponents.h"
#include "driver/cautions.h"
#include "driver/record.h"
#include "driver/strategy.h"
#include "fem/dirichlet_jumps.h"
#include "hp/hp.h"

/* A phase that would end this near max_unknowns goes all the way, which spares a last one that adds nothing.
 */
static const double NEARLY_ALL = 0.97;

enum { SHARP_STEPS = 10 };

/* A step that can choose its gain aims at this share of the tolerance, which leaves room for the bound. */
static const double AIM = 0.6;

/* As a factor on the error. */
static const double CLEARLY_LESS = 0.8;

typedef struct {
  strata_run *run;
  solution solution;
  assessment assessment;
  marker marker;
  strata_monitor monitor;
  void *context;
  strata_progress progress;
  double least_error; /* of all estimates before the present one, under hp */
  bool is_new;        /* no phase has this solution as yet */
} loop;

static void loop_free(loop *l) {
  solution_free(&l->solution);
  assessment_free(&l->assessment);
  marker_free(&l->marker);
}

static strata_status report(void *context) {
  const loop *l = context;
  return l->monitor && l->monitor(l->context, &l->progress) ? STRATA_CANCELLED : STRATA_OK;
}

/* Sets the progress from the last phase, and returns the limit that it has reached, or NULL. */
static const char *judge(loop *l) {
  const double *option = l->run->option, *row = l->run->phases.at[l->run->phases.count - 1].row;
  const double estimate = l->solution.estimate.error, relative = relative_error(&l->assessment, &l->solution),
               wanted = option[OPTION_TOLERANCE],
               order = (is_hp(l->run) ? MAX_DEGREE : option[OPTION_DEGREE]) * (l->run->form.goal ? 2 : 1);
  const char *limit = NULL;
  if ((double)l->run->phases.count >= option[OPTION_MAX_PHASES]) limit = "max_phases";
  if (row[COLUMN_UNKNOWNS] >= option[OPTION_MAX_UNKNOWNS]) limit = "max_unknowns";
  if (is_at_precision(&l->assessment, &l->solution) && !l->marker.strategy->ignores_indicators)
    limit = "precision";
  if (wanted > 0 && relative <= wanted && is_solved(&l->solution)) limit = "tolerance";
  const double fraction = larger(wanted > 0 ? pow(wanted / relative, 2 / order) : 0,
                                 row[COLUMN_UNKNOWNS] / option[OPTION_MAX_UNKNOWNS]);
  l->progress = (strata_progress){(int)l->run->phases.count, (int)row[COLUMN_UNKNOWNS], estimate,
                                  limit ? 1 : smaller(1, larger(fraction, l->progress.fraction))};
  return limit;
}

static strata_status solve_start_mesh(loop *l, strata_error *error) {
  strata_run *run = l->run;
  TRY(discretize(run, &l->solution.d));
  TRY(l->solution.d->methods->update(l->solution.d, &l->solution.u, &l->solution.a, error));
  TRY(limit_refinement_at_jumps(&run->form, l->solution.u.at, run->mesh.finest, &l->assessment.data_jump,
                                &run->warnings, error));
  if (!run->form.interpolates)
    TRY(find_singular_vertices(l->solution.d, &l->solution.a, &run->singular, error));
  TRY(begin_solving(&l->solution, error));
  return solve_and_estimate(&l->solution, error);
}

/* A goal's error can sit in a few leaves for step after step. So after some steps the differences between
 * leaves count ever less. */
static strata_status refine(loop *l, int step, strata_error *error) {
  solution *s = &l->solution;
  if (!l->assessment.steering.count) return s->d->methods->refine(s->d, &l->marker, &s->u, error);
  if (s->hp) {
    const dual_solution *dual = &l->assessment.found.dual;
    TRY(hp_refine_by(s->d, &l->marker, l->assessment.steering.at, dual->z, dual->indicators));
    RELEASE(l->assessment.steering);
    return STRATA_OK;
  }
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  TRY(hierarchy_leaves(&l->run->mesh, &leaves));
  if (step >= SHARP_STEPS)
    EACH_ITEM (at, l->assessment.steering) {
      const double size = pow(at->size, exp2((SHARP_STEPS - 1 - step) / 2.0));
      *at = (leaf_indicator){size, square(size), square(size)};
    }
  TRY(l->marker.strategy->refine(
      &l->marker, &(indicator_field){&leaves, l->assessment.steering.at, l->run->option[OPTION_DEGREE] + 1}));
  RELEASE(l->assessment.steering);
  return STRATA_OK;
}

static strata_status examine(loop *l, bool all, strata_error *error) {
  measure_solution(&l->solution);
  return assess(&l->assessment, l->run, &l->solution, all, error);
}

/* Refines, and solves unless that has left all as it was. */
static strata_status take_step(loop *l, int step, int unknowns, bool *changed, strata_error *error) {
  solution *s = &l->solution;
  const int leaves = hierarchy_extent(&l->run->mesh).leaves;
  marker_begin_step(&l->marker, unknowns);
  TRY(refine(l, step, error));
  *changed = hierarchy_extent(&l->run->mesh).leaves > leaves || l->marker.new_degrees;
  if (!*changed) return STRATA_OK;
  l->is_new = true;
  s->predicted = l->marker.predicted;
  TRY(set_up_system(s, error));
  return solve_and_estimate(s, error);
}

/* For most strategies a phase is one step. */
static strata_status advance(loop *l, int unknowns, strata_error *error) {
  bool changed;
  for (int step = 0;; step++) {
    TRY(take_step(l, step, unknowns, &changed, error));
    if (!changed || !l->marker.unfinished) return STRATA_OK;
    if (!l->run->form.goal) continue;
    TRY(examine(l, false, error));
    if (relative_error(&l->assessment, &l->solution) < l->run->option[OPTION_TOLERANCE]) return STRATA_OK;
  }
}

/* Degrees may fall, so it takes steps until there are more unknowns, or clearly less error. They fall only
 * after a step that has set a record, which rules out a circle; and not for a goal, whose place may move. */
static strata_status advance_hp(loop *l, int unknowns, strata_error *error) {
  solution *s = &l->solution;
  const bool has_goal = l->run->form.goal;
  const double tolerance = l->run->option[OPTION_TOLERANCE],
               before = has_goal ? relative_error(&l->assessment, s) : relative_estimate(s);
  const int last = s->unknowns;
  double now = relative_error(&l->assessment, s);
  bool changed;
  for (int step = 0;; step++) {
    l->marker.enough = tolerance > 0 ? AIM * smaller(1, tolerance / now) : 0;
    l->marker.may_lower = !has_goal && s->estimate.error < CLEARLY_LESS * l->least_error;
    l->least_error = smaller(l->least_error, s->estimate.error);
    TRY(take_step(l, step, unknowns, &changed, error));
    if (!changed || s->unknowns >= unknowns || (s->unknowns > last && !l->marker.unfinished))
      return STRATA_OK;
    if (has_goal) TRY(examine(l, false, error));
    now = has_goal ? relative_error(&l->assessment, s) : relative_estimate(s);
    if (now < (l->marker.unfinished && now > tolerance ? PHASE_REDUCTION : CLEARLY_LESS) * before)
      return STRATA_OK;
  }
}

static int next_unknowns(const loop *l) {
  const double most = l->run->option[OPTION_MAX_UNKNOWNS],
               grown = ceil(l->run->option[OPTION_GROWTH] * l->solution.unknowns);
  return (int)(grown > NEARLY_ALL * most ? most : grown);
}

static strata_status run_phases(loop *l, strata_error *error) {
  strata_run *run = l->run;
  double began = seconds_now();
  TRY(solve_start_mesh(l, error));
  for (l->is_new = true; l->is_new;) {
    l->is_new = false;
    TRY(check_balance(run, &l->solution, false, error));
    TRY(examine(l, true, error));
    TRY(keep_phase(run, &l->solution, &l->assessment, l->marker.predicted, began, error));
    run->stop_reason = judge(l);
    const strata_status wish = report(l);
    if (run->stop_reason) break;
    TRY(wish);
    began = seconds_now();
    TRY((l->solution.hp ? advance_hp : advance)(l, next_unknowns(l), error));
  }
  if (!run->stop_reason) run->stop_reason = "precision";
  return warn_of_last_phase(run, &l->solution, &l->assessment, error);
}

strata_status strata_run_solve(strata_run *run, strata_monitor monitor, void *context, strata_error *error) {
  if (run->stop_reason) return REFUSE(error, "this run has been solved already");
  const double *option = run->option;
  SCOPED_BY(loop_free) loop l = {run, .monitor = monitor, .context = context, .least_error = INFINITY};
  l.solution =
      (solution){.cycles = (int)option[OPTION_CYCLES],
                 is_hp(run),
                 .solver = {.direct = option[OPTION_SOLVER] == SOLVER_DIRECT, .interrupt = {report, &l}}};
  l.marker = (marker){marking_at((int)option[OPTION_MARKING]), &run->mesh, option[OPTION_THRESHOLD],
                      .bulk_fraction = option[OPTION_BULK_FRACTION]};
  const strata_status status = run_phases(&l, error);

  if (status != STRATA_OK)
    run->stop_reason = status == STRATA_CANCELLED   ? "cancelled"
                       : status == STRATA_NO_MEMORY ? "out_of_memory"
                                                    : "error";
  return conclude(status, error);
}
