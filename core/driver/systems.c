/* The engine of systems. */
#include "driver/record.h"
#include "driver/system_cautions.h"
#include "driver/system_record.h"
#include "general/indicator.h"
#include "mesh/division.h"
#include "system/indicators.h"
#include "system/refine.h"

/* A coarse mesh can lack a solution that the equation has. So one on which Newton's method fails is
 * divided, until it has so many unknowns. */
enum { FEW_UNKNOWNS = 600 };

typedef struct {
  engine base;
  system_solution solution;
  system_readings readings;
  bool goal_steers;     /* the next step */
  double_list steering; /* the squared indicators that steer otherwise */
  double indicator_error, work;
  double_list residual; /* of the last phase */
} system_engine;

static void destroy(engine *e) {
  system_engine *own = (system_engine *)e;
  system_solution_free(&own->solution);
  readings_free(&own->readings);
  free(own->steering.at);
  free(own->residual.at);
  free(own);
}

static const indicator_kind *indicator_of(const engine *e) {
  return indicator_at((int)e->run->option[OPTION_INDICATOR]);
}

/* ---- Solving ---- */

static strata_status find_steering(system_engine *own, strata_error *error) {
  const system_estimate *estimate = &own->solution.estimate;
  const indicator_kind *kind = indicator_of(&own->base);
  const ptrdiff_t leaves = estimate->of_leaf.count;
  SCOPED double *largest = NULL;
  TRY(RESIZE(own->steering, leaves));
  double *squared = own->steering.at, total = 0;
  if (kind->needs & NEEDS_DENSITY) TRY(integrate_error_density(estimate, squared, error));
  if (kind->needs & NEEDS_EXACT) {
    TRY(ALLOCATE(largest, leaves));
    TRY(measure_true_errors(estimate, squared, largest, error));
  }
  for (ptrdiff_t k = 0; kind->needs && k < leaves; k++) {
    if (largest && kind->norm == IN_MAXIMUM) squared[k] = square(largest[k]);
    total = kind->norm == IN_MAXIMUM ? larger(total, squared[k]) : total + squared[k];
  }
  own->indicator_error = kind->needs ? sqrt(total) : estimate->error;
  for (ptrdiff_t k = 0; total == 0 && k < leaves; k++) squared[k] = estimate->of_leaf.at[k].squared;
  return STRATA_OK;
}

static strata_status solve(engine *e, double predicted, strata_error *error) {
  system_engine *own = (system_engine *)e;
  system_solution *s = &own->solution;
  const strata_status status = solve_system(s, &e->run->warnings, error);
  const int unknowns = vector_size(&s->solved.space);
  own->work += unknowns;
  own->goal_steers = false;
  if (is_failure(status) && e->run->form.system->nonlinear && unknowns < FEW_UNKNOWNS) {
    TRY(divide_all(&s->mesh));
    if (hierarchy_extent(&e->run->mesh).leaves > s->mesh.leaves.count) return solve(e, predicted, error);
  }
  if (status == STRATA_SOLVE_FAILED) TRY(warn_of_tables(e->run, s, false));
  TRY(status);
  return find_steering(own, error);
}

static const reading *goal_of(const system_engine *own) {
  const weak_form *form = &own->base.run->form;
  return form->goal && own->readings.quantities ? &own->readings.quantities[form->goal - form->quantities.at]
                                                : NULL;
}

static standing find_standing(const engine *e) {
  const system_engine *own = (const system_engine *)e;
  const system_solution *s = &own->solution;
  standing now = standing_of_system(s);
  const reading *goal = goal_of(own);
  if (!goal || !is_estimate_sound(s)) return now;
  const bool resolved = now.relative_estimate <= RESOLVED || s->data_jump;
  now.relative_error = resolved ? goal_error(goal) : INFINITY;
  if (!goal->defect.kind) now.at_precision = resolved && is_goal_exact(goal);
  return now;
}

static strata_status examine(engine *e, bool all, strata_error *error) {
  system_engine *own = (system_engine *)e;
  if (all) TRY(check_bodies(e->run, &own->solution, false, error));
  if (!e->run->form.quantities.count) return STRATA_OK;
  TRY(read_quantities(&own->readings, &own->solution, all, error));
  const reading *goal = goal_of(own);
  own->goal_steers = goal && is_estimate_sound(&own->solution) && !goal->defect.kind &&
                     !is_goal_exact(goal) && goal_error(goal) > e->run->option[OPTION_TOLERANCE];
  return STRATA_OK;
}

static strata_status refine(engine *e, marker *m, int step, strata_error *error) {
  (void)error;
  system_engine *own = (system_engine *)e;
  const double *option = e->run->option;
  if (is_hp(e->run))
    return refine_system_hp(&own->solution, m, hp_strategy_at((int)option[OPTION_HP_STRATEGY]),
                            (int)option[OPTION_DEGREE], own->goal_steers ? &own->readings : NULL);
  for (ptrdiff_t k = 0; own->goal_steers && k < own->steering.count; k++)
    own->steering.at[k] = blunted(own->readings.shares.at[k], step);
  return refine_system(&own->solution, m, own->steering.at, option[OPTION_DEGREE] + 1);
}

/* ---- Results ---- */

static strata_status keep_dual(const system_engine *own, phase *record) {
  const system_readings *found = &own->readings;
  TRY(export_vectors(&own->solution.reference.space, 1, found->dual.at, &record->dual_fields));
  TRY(keep_copy(1, &record->dual_indicators, found->dual_indicators.at, found->shares.count));
  return keep_copy(1, &record->goal_indicators, found->shares.at, found->shares.count);
}

static strata_status record_phase(engine *e, phase *record, strata_error *error) {
  system_engine *own = (system_engine *)e;
  TRY(keep_system(&own->solution, own->steering.at, own->work, record));
  keep_readings(&e->run->form, own->readings.quantities, record);
  if (e->run->form.goal) TRY(keep_dual(own, record));
  record->row[COLUMN_INDICATOR_ESTIMATE] = own->indicator_error;
  return keep_fluxes(&own->solution.solved, &own->residual, record, error);
}

static strata_status find_true_errors(engine *e, double *energy, double *largest, strata_error *error) {
  return sum_true_errors(&((const system_engine *)e)->solution.estimate, energy, largest, error);
}

static strata_status conclude_run(engine *e, strata_error *error) {
  system_engine *own = (system_engine *)e;
  return warn_of_system(e->run, &own->solution, own->residual.at, own->readings.quantities, error);
}

strata_status system_engine_create(engine **e, strata_run *run, interruption interrupt) {
  static const engine_methods METHODS = {destroy, solve,        examine,          find_standing,
                                         refine,  record_phase, find_true_errors, conclude_run};
  const int degree = (int)run->option[OPTION_DEGREE];
  system_engine *own;
  TRY(ALLOCATE(own, 1));
  own->base = (engine){&METHODS, run};
  *e = &own->base;
  TRY(hierarchy_init(&run->mesh, division_at((int)run->option[OPTION_DIVISION]), &run->geometry,
                     is_hp(run) ? 1 : degree));
  return system_solution_init(&own->solution, &run->form, &run->mesh, degree, most_threads(run),
                              run->option[OPTION_SOLVER] == SOLVER_DIRECT, interrupt);
}
