/* The engine of modes. */
#include "driver/polygons.h"
#include "driver/system_cautions.h"
#include "driver/system_record.h"
#include "mesh/division.h"
#include "modes/modes.h"
#include "system/refine.h"

typedef struct {
  engine base;
  modal_solution solution;
  double work;
} modal_engine;

static void destroy(engine *e) {
  modal_solution_free(&((modal_engine *)e)->solution);
  free(e);
}

static strata_status solve(engine *e, double predicted, strata_error *error) {
  (void)predicted;
  modal_engine *own = (modal_engine *)e;
  TRY(solve_modes(&own->solution, &e->run->warnings, error));
  own->work += vector_size(&own->solution.base.solved.space);
  return STRATA_OK;
}

static standing find_standing(const engine *e) {
  const modal_solution *s = &((const modal_engine *)e)->solution;
  standing now = standing_of_system(&s->base);
  now.relative_error = s->worst;
  now.at_precision = s->at_precision && isfinite(s->worst);
  return now;
}

static strata_status refine(engine *e, marker *m, int step, strata_error *error) {
  (void)step;
  (void)error;
  system_solution *s = &((modal_engine *)e)->solution.base;
  const double *option = e->run->option;
  SCOPED double *squared = NULL;
  m->enough = sqrt(m->enough);
  if (is_hp(e->run))
    return refine_system_hp(s, m, hp_strategy_at((int)option[OPTION_HP_STRATEGY]), (int)option[OPTION_DEGREE],
                            NULL);
  TRY(ALLOCATE(squared, s->mesh.leaves.count));
  for (int k = 0; k < s->mesh.leaves.count; k++) squared[k] = s->estimate.of_leaf.at[k].squared;
  return refine_system(s, m, squared, option[OPTION_DEGREE] + 1);
}

/* An eigenvalue below 0 has no frequency, unless it may be 0. */
static strata_status record_phase(engine *e, phase *record, strata_error *error) {
  (void)error;
  const modal_engine *own = (const modal_engine *)e;
  const modal_solution *s = &own->solution;
  const weak_form *form = &e->run->form;
  const int count = s->spectrum.count;
  for (int k = 0; k < count; k++) {
    const double value = eigenvalue_at(&s->spectrum, k), doubt = s->errors.at[k],
                 omega = value < -doubt ? NAN : sqrt(larger(0, value));
    double *row = record->row + quantity_column(form, k);
    row[0] = value;
    row[1] = doubt;
    if (form->quantities.count == count) continue;
    row = record->row + quantity_column(form, count + k);
    row[0] = omega / (2 * M_PI);
    row[1] = (value > doubt ? doubt / (omega + sqrt(value - doubt)) : sqrt(value + doubt)) / (2 * M_PI);
  }
  TRY(export_vectors(&s->base.solved.space, count, s->shown.at, &record->modes));
  return keep_system(&s->base, NULL, own->work, record);
}

static strata_status conclude_run(engine *e, strata_error *error) {
  (void)error;
  const system_solution *s = &((const modal_engine *)e)->solution.base;
  TRY(warn_of_held_points(e->run));
  TRY(warn_of_estimate(e->run, s));
  return warn_of_system_polygons(e->run, &s->estimate);
}

strata_status modal_engine_create(engine **e, strata_run *run, interruption interrupt) {
  static const engine_methods METHODS = {destroy, solve,        NULL, find_standing,
                                         refine,  record_phase, NULL, conclude_run};
  const int degree = (int)run->option[OPTION_DEGREE];
  modal_engine *own;
  TRY(ALLOCATE(own, 1));
  own->base = (engine){&METHODS, run};
  *e = &own->base;
  TRY(hierarchy_init(&run->mesh, division_at((int)run->option[OPTION_DIVISION]), &run->geometry,
                     is_hp(run) ? 1 : degree));
  return modal_solution_init(&own->solution, &run->form, &run->mesh, (int)run->option[OPTION_MODES], degree,
                             most_threads(run), interrupt);
}
