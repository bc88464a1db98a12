#include "support/stepper.h"

#include "support/check.h"

void stepper_start(stepper *s, const strata_run *run, bool direct) {
  strata_error error;
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  *s = (stepper){.found.unit = 1};
  assert_ok(space_init(&s->space, &run->form, (int)run->option[OPTION_DEGREE], 1, &error));
  assert_ok(refiner_init(&s->refiner, &s->space, NULL, &s->found, &warnings, &error));
  solver_init(&s->solver, &s->space, direct, (interruption){0});
  stepper_cycle(s);
}

void stepper_free(stepper *s) {
  solver_free(&s->solver);
  refiner_free(&s->refiner);
  indicators_free(&s->found);
  space_free(&s->space);
}

void stepper_follow(stepper *s, const tree *model, int pairs) {
  strata_error error;
  const int first = (int)s->space.mesh.pairs.count;
  for (int j = first; j < pairs; j++)
    assert_int_equal(tree_divide(&s->space.mesh, model->pairs.at[j].parent[0]), STRATA_OK);
  s->refiner.chosen.count = 0;
  assert_ok(refiner_divide_chosen(&s->refiner, INT_MAX, &error));
  assert_int_equal(tree_list_leaves(&s->space.mesh), STRATA_OK);
  assert_ok(space_load(&s->space, first, &error));
}

void stepper_cycle(stepper *s) {
  strata_error error;
  assert_ok(solver_begin(&s->solver, &error));
  assert_int_equal(solver_cycle(&s->solver, 1), STRATA_OK);
}
