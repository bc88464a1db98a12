/* The engine of the scalar, symmetric and definite equation. */
#include "bound/exponents.h"
#include "driver/cautions.h"
#include "driver/record.h"
#include "driver/strategy.h"
#include "fem/dirichlet_jumps.h"
#include "fem/true_error.h"
#include "hp/hp.h"

typedef struct {
  engine base;
  solution solution;
  assessment assessment;
} definite_engine;

static void destroy(engine *e) {
  definite_engine *own = (definite_engine *)e;
  solution_free(&own->solution);
  assessment_free(&own->assessment);
  free(own);
}

static strata_status set_up_start_mesh(definite_engine *own, strata_error *error) {
  strata_run *run = own->base.run;
  solution *s = &own->solution;
  TRY(s->d->methods->update(s->d, &s->u, &s->a, error));
  TRY(limit_refinement_at_jumps(&run->form, s->u.at, run->mesh.finest, &own->assessment.data_jump,
                                &run->warnings, error));
  if (!run->form.interpolates) TRY(find_singular_vertices(s->d, &s->a, &run->singular, error));
  return begin_solving(s, error);
}

static strata_status solve(engine *e, double predicted, strata_error *error) {
  definite_engine *own = (definite_engine *)e;
  solution *s = &own->solution;
  s->predicted = predicted;
  TRY(s->unknowns ? set_up_system(s, error) : set_up_start_mesh(own, error));
  return solve_and_estimate(s, error);
}

static strata_status examine(engine *e, bool all, strata_error *error) {
  definite_engine *own = (definite_engine *)e;
  if (all) TRY(check_balance(e->run, &own->solution, false, error));
  measure_solution(&own->solution);
  return assess(&own->assessment, e->run, &own->solution, all, error);
}

static standing find_standing(const engine *e) {
  const definite_engine *own = (const definite_engine *)e;
  const solution *s = &own->solution;
  return (standing){s->unknowns,
                    highest_degree(s),
                    s->estimate.error,
                    relative_estimate(s),
                    is_solved(s),
                    relative_error(&own->assessment, s),
                    is_at_precision(&own->assessment, s)};
}

static strata_status refine(engine *e, marker *m, int step, strata_error *error) {
  definite_engine *own = (definite_engine *)e;
  solution *s = &own->solution;
  assessment *as = &own->assessment;
  if (!as->steering.count) return s->d->methods->refine(s->d, m, &s->u, error);
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  if (s->hp) {
    TRY(hp_refine_by(s->d, m, as->steering.at, as->found.dual.z, as->found.dual.indicators));
  } else {
    TRY(hierarchy_leaves(&e->run->mesh, &leaves));
    if (step >= SHARP_STEPS)
      EACH_ITEM (at, as->steering) {
        const double size = blunted(at->size, step);
        *at = (leaf_indicator){size, square(size), square(size)};
      }
    TRY(m->strategy->refine(
        m, &(indicator_field){&leaves, as->steering.at, e->run->option[OPTION_DEGREE] + 1, false}));
  }
  RELEASE(as->steering);
  return STRATA_OK;
}

static strata_status keep_dual(const solution *s, const appraisal *found, phase *record) {
  TRY(keep_copy(s->d->threads, &record->dual, found->dual.z, found->dual.size));
  TRY(keep_copy(s->d->threads, &record->dual_indicators, found->dual.indicators, record->extent.leaves));
  return keep_copy(s->d->threads, &record->goal_indicators, found->shares, record->extent.leaves);
}

static strata_status record_phase(engine *e, phase *record, strata_error *error) {
  const definite_engine *own = (const definite_engine *)e;
  const solution *s = &own->solution;
  double *row = record->row;
  TRY(s->hp ? function_copy(&record->modal, hp_solution(s->d))
            : keep_copy(s->d->threads, &record->u, s->u.at, record->extent.nodes));
  record->unit = s->d->methods->copy_indicators(s->d, record->squared_indicators);
  keep_readings(&e->run->form, own->assessment.found.quantities, record);
  if (e->run->form.goal) TRY(keep_dual(s, &own->assessment.found, record));
  row[COLUMN_INDICATOR_ESTIMATE] = s->estimate.indicator_error;
  row[COLUMN_ENERGY_NORM] = sqrt(s->energy);
  row[COLUMN_ERROR_BOUND] = own->assessment.bound;
  row[COLUMN_CYCLES] = s->solver.cycles;
  row[COLUMN_WORK] = s->work;
  return s->d->methods->integrate(s->d, s->u.at, s->solver.cg.r.at, &row[COLUMN_INTEGRAL],
                                  row + FIRST_FLUX_COLUMN, error);
}

static strata_status find_true_errors(engine *e, double *energy, double *largest, strata_error *error) {
  solution *s = &((definite_engine *)e)->solution;
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  true_errors errors = {NAN, NAN, NULL, NULL};
  nodal_view view;
  TRY(view_solution(s, &view, error));
  TRY(hierarchy_leaves(view.d->mesh, &leaves));
  TRY(measure_errors(view.d, &leaves, view.u, error_scale(&s->estimate), &errors, error));
  *energy = errors.energy;
  *largest = errors.largest;
  return STRATA_OK;
}

static strata_status conclude_run(engine *e, strata_error *error) {
  definite_engine *own = (definite_engine *)e;
  return warn_of_last_phase(e->run, &own->solution, &own->assessment, error);
}

strata_status definite_engine_create(engine **e, strata_run *run, interruption interrupt) {
  static const engine_methods METHODS = {destroy, solve,        examine,          find_standing,
                                         refine,  record_phase, find_true_errors, conclude_run};
  definite_engine *own;
  TRY(ALLOCATE(own, 1));
  *own = (definite_engine){{&METHODS, run},
                           .solution = {.cycles = (int)run->option[OPTION_CYCLES],
                                        is_hp(run),
                                        .solver = {.direct = run->option[OPTION_SOLVER] == SOLVER_DIRECT,
                                                   .interrupt = interrupt}}};
  *e = &own->base;
  return discretize(run, &own->solution.d);
}
