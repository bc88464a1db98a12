/* The engine of systems. */
#include "driver/record.h"
#include "driver/system_cautions.h"
#include "general/indicator.h"
#include "mesh/division.h"
#include "system/indicators.h"
#include "system/reactions.h"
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

static strata_status divide_all(const system_mesh *mesh) {
  SCOPED int_list cells = {0};
  for (int k = 0; k < mesh->leaves.count; k++) TRY(PUSH(cells, mesh->leaves.at[k].cell));
  return mesh->hierarchy->methods->divide(mesh->hierarchy, &cells, INT32_MAX, NULL);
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
  const system_estimate *estimate = &s->estimate;
  const double noise = NOISE_MARGIN * estimate->rounding, size = sqrt(estimate->variation);
  standing now = {vector_size(&s->solved.space), 1, INFINITY, INFINITY, true, INFINITY, false};
  EACH_ITEM (degree, s->solved.space.degree) now.degree = max_int(now.degree, *degree);
  if (!is_estimate_sound(s)) return now;
  now.estimate = estimate->error;
  now.at_precision = estimate->error <= noise;
  now.relative_error = now.relative_estimate =
      now.at_precision && size <= CLEAR_OF_NOISE * noise ? 0 : estimate->error / size;
  const reading *goal = goal_of(own);
  if (!goal) return now;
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

static strata_status keep_fields(const modal_space *space, const double *x, field_list *fields) {
  TRY(EXTEND(*fields, space->fields));
  return export_fields(space, x, fields->at);
}

static void keep_indicators(const system_engine *own, phase *record) {
  double largest = 0, sum = 0;
  EACH_ITEM (squared, own->steering) largest = larger(largest, *squared);
  for (ptrdiff_t k = 0; k < own->steering.count; k++)
    sum += record->squared_indicators[k] = largest > 0 ? (float)(own->steering.at[k] / largest) : 0;
  record->unit = sum > 0 ? square(own->solution.estimate.error) / sum : 0;
}

static strata_status keep_dual(const system_engine *own, phase *record) {
  const system_readings *found = &own->readings;
  TRY(keep_fields(&own->solution.reference.space, found->dual.at, &record->dual_fields));
  TRY(keep_copy(1, &record->dual_indicators, found->dual_indicators.at, found->shares.count));
  return keep_copy(1, &record->goal_indicators, found->shares.at, found->shares.count);
}

static strata_status record_phase(engine *e, phase *record, strata_error *error) {
  system_engine *own = (system_engine *)e;
  const system_solution *s = &own->solution;
  double *row = record->row;
  TRY(keep_fields(&s->solved.space, s->solved.x.at, &record->fields));
  keep_indicators(own, record);
  keep_readings(&e->run->form, own->readings.quantities, record);
  if (e->run->form.goal) TRY(keep_dual(own, record));
  row[COLUMN_INDICATOR_ESTIMATE] = own->indicator_error;
  row[COLUMN_ENERGY_NORM] = sqrt(s->estimate.energy);
  row[COLUMN_ERROR_BOUND] = NAN;
  row[COLUMN_CYCLES] = s->cycles;
  row[COLUMN_WORK] = own->work;
  TRY(RESIZE(own->residual, vector_size(&s->solved.space)));
  TRY(find_residual(&s->solved, s->solved.x.at, own->residual.at, error));
  TRY(add_reactions(&s->solved, own->residual.at, row + FIRST_FLUX_COLUMN, error));
  return integrate_first_field(&s->solved, &row[COLUMN_INTEGRAL]);
}

static strata_status find_true_errors(engine *e, double *energy, double *largest, strata_error *error) {
  const system_estimate *estimate = &((const system_engine *)e)->solution.estimate;
  const ptrdiff_t leaves = estimate->of_leaf.count;
  SCOPED double *errors = NULL;
  TRY(ALLOCATE(errors, 2 * leaves));
  TRY(measure_true_errors(estimate, errors, errors + leaves, error));
  *energy = *largest = 0;
  for (ptrdiff_t k = 0; k < leaves; k++) {
    *energy += errors[k];
    *largest = larger(*largest, errors[leaves + k]);
  }
  *energy = sqrt(*energy);
  return STRATA_OK;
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
