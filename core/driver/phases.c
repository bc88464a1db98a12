/* The loop over phases of a steady problem, or of modes: solve, estimate, refine, until a limit is reached.
 */
#include "adapt/hp_strategy.h"
#include "base/clock.h"
#include "driver/loops.h"
#include "driver/record.h"

/* A phase that would end this near max_unknowns goes all the way, which spares a last one that adds nothing.
 */
static const double NEARLY_ALL = 0.97;

/* A step that can choose its gain aims at this share of the tolerance, which leaves room for the bound. */
static const double AIM = 0.6;

/* As a factor on the error. */
static const double CLEARLY_LESS = 0.8;

typedef struct {
  strata_run *run;
  engine *engine;
  marker marker;
  strata_monitor monitor;
  void *context;
  strata_progress progress;
  double least_error; /* of all estimates before the present one, under hp */
  bool is_new;        /* no phase has this solution as yet */
} loop;

static void loop_free(loop *l) {
  if (l->engine) l->engine->methods->destroy(l->engine);
  marker_free(&l->marker);
}

static strata_status report(void *context) {
  const loop *l = context;
  return l->monitor && l->monitor(l->context, &l->progress) ? STRATA_CANCELLED : STRATA_OK;
}

/* Their errors are like the square of the energy's. */
static bool aims_at_values(const strata_run *run) { return run->form.goal || run->form.analysis == MODES; }

/* Sets the progress from the last phase, and returns the limit that it has reached, or NULL. */
static const char *judge(loop *l) {
  const double *option = l->run->option, *row = l->run->phases.at[l->run->phases.count - 1].row;
  const standing now = standing_of(l->engine);
  const double relative = now.relative_error, wanted = option[OPTION_TOLERANCE],
               order =
                   (is_hp(l->run) ? MAX_DEGREE : option[OPTION_DEGREE]) * (aims_at_values(l->run) ? 2 : 1);
  const char *limit = NULL;
  if ((double)l->run->phases.count >= option[OPTION_MAX_PHASES]) limit = "max_phases";
  if (row[COLUMN_UNKNOWNS] >= option[OPTION_MAX_UNKNOWNS]) limit = "max_unknowns";
  if (now.at_precision && !l->marker.strategy->ignores_indicators) limit = "precision";
  if (wanted > 0 && relative <= wanted && now.solved) limit = "tolerance";
  const double fraction = larger(wanted > 0 ? pow(wanted / relative, 2 / order) : 0,
                                 row[COLUMN_UNKNOWNS] / option[OPTION_MAX_UNKNOWNS]);
  l->progress = (strata_progress){(int)l->run->phases.count, (int)row[COLUMN_UNKNOWNS], now.estimate,
                                  limit ? 1 : smaller(1, larger(fraction, l->progress.fraction))};
  return limit;
}

/* Refines, and solves unless that has left all as it was. */
static strata_status take_step(loop *l, int step, int unknowns, bool *changed, strata_error *error) {
  engine *e = l->engine;
  const int leaves = hierarchy_extent(&l->run->mesh).leaves;
  marker_begin_step(&l->marker, unknowns);
  TRY(e->methods->refine(e, &l->marker, step, error));
  *changed = hierarchy_extent(&l->run->mesh).leaves > leaves || l->marker.new_degrees;
  if (!*changed) return STRATA_OK;
  l->is_new = true;
  return e->methods->solve(e, l->marker.predicted, error);
}

/* For most strategies a phase is one step. */
static strata_status advance(loop *l, int unknowns, strata_error *error) {
  engine *e = l->engine;
  bool changed;
  for (int step = 0;; step++) {
    TRY(take_step(l, step, unknowns, &changed, error));
    if (!changed || !l->marker.unfinished) return STRATA_OK;
    if (!l->run->form.goal) continue;
    TRY(e->methods->examine(e, false, error));
    if (standing_of(e).relative_error < l->run->option[OPTION_TOLERANCE]) return STRATA_OK;
  }
}

/* Degrees may fall, so it takes steps until there are more unknowns, or clearly less error. They fall only
 * after a step that has set a record, which rules out a circle; and not for a goal, whose place may move. */
static strata_status advance_hp(loop *l, int unknowns, strata_error *error) {
  engine *e = l->engine;
  const bool has_goal = l->run->form.goal;
  const standing first = standing_of(e);
  const double tolerance = l->run->option[OPTION_TOLERANCE],
               before = aims_at_values(l->run) ? first.relative_error : first.relative_estimate;
  double now = first.relative_error;
  bool changed;
  for (int step = 0;; step++) {
    const double estimate = standing_of(e).estimate;
    l->marker.enough = tolerance > 0 ? AIM * smaller(1, tolerance / now) : 0;
    l->marker.may_lower = !has_goal && estimate < CLEARLY_LESS * l->least_error;
    l->least_error = smaller(l->least_error, estimate);
    TRY(take_step(l, step, unknowns, &changed, error));
    const int reached = standing_of(e).unknowns;
    if (!changed || reached >= unknowns || (reached > first.unknowns && !l->marker.unfinished))
      return STRATA_OK;
    if (has_goal) TRY(e->methods->examine(e, false, error));
    now = aims_at_values(l->run) ? standing_of(e).relative_error : standing_of(e).relative_estimate;
    if (now < (l->marker.unfinished && now > tolerance ? PHASE_REDUCTION : CLEARLY_LESS) * before)
      return STRATA_OK;
  }
}

static int next_unknowns(const loop *l) {
  const double most = l->run->option[OPTION_MAX_UNKNOWNS],
               grown = ceil(l->run->option[OPTION_GROWTH] * standing_of(l->engine).unknowns);
  return (int)(grown > NEARLY_ALL * most ? most : grown);
}

static strata_status go_through_phases(loop *l, strata_error *error) {
  strata_run *run = l->run;
  double began = seconds_now();
  TRY((run->form.analysis == MODES ? modal_engine_create
       : run->form.system          ? system_engine_create
                                   : definite_engine_create)(&l->engine, run, (interruption){report, l}));
  engine *e = l->engine;
  TRY(e->methods->solve(e, NAN, error));
  for (l->is_new = true; l->is_new;) {
    l->is_new = false;
    if (e->methods->examine) TRY(e->methods->examine(e, true, error));
    TRY(keep_phase(e, l->marker.predicted, began, error));
    run->stop_reason = judge(l);
    const strata_status wish = report(l);
    if (run->stop_reason) break;
    TRY(wish);
    began = seconds_now();
    TRY((is_hp(run) ? advance_hp : advance)(l, next_unknowns(l), error));
  }
  if (!run->stop_reason) run->stop_reason = "precision";
  return e->methods->conclude(e, error);
}

strata_status run_phases(strata_run *run, strata_monitor monitor, void *context, strata_error *error) {
  const double *option = run->option;
  SCOPED_BY(loop_free) loop l = {run, .monitor = monitor, .context = context, .least_error = INFINITY};
  l.marker = (marker){marking_at((int)option[OPTION_MARKING]), &run->mesh, option[OPTION_THRESHOLD],
                      .bulk_fraction = option[OPTION_BULK_FRACTION]};
  return go_through_phases(&l, error);
}
