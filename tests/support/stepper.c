#include "support/stepper.h"

#include "general/general.h"
#include "mesh/tree.h"
#include "nested/nested.h"
#include "support/check.h"

void stepper_start(stepper *s, const strata_run *run, stepper_kind kind) {
  strata_error error;
  const discretization setting = {NULL, &run->form, run->basis, &s->mesh, 1, &run->singular};
  *s = (stepper){.solution.solver.direct = kind == NESTED_DIRECT || kind == GENERAL_DIRECT};
  assert_int_equal(hierarchy_init(&s->mesh, run->mesh.division, &run->geometry, run->mesh.layout.degree),
                   STRATA_OK);
  assert_int_equal(kind >= GENERAL_MULTIGRID ? general_create(&s->solution.d, setting, indicator_at(0), 2)
                                             : nested_create(&s->solution.d, setting),
                   STRATA_OK);
  assert_ok(set_up_system(&s->solution, &error));
}

void stepper_free(stepper *s) {
  solution_free(&s->solution);
  hierarchy_free(&s->mesh);
}

void stepper_follow(stepper *s, const strata_run *run, int number) {
  strata_error error;
  const phase *record;
  assert_ok(find_phase(run, number, &record, &error));
  while (triangle_count(s->mesh.tree) < record->extent.cells)
    assert_int_equal(tree_divide(s->mesh.tree, run->mesh.tree->pairs.at[pair_count(s->mesh.tree)].parent[0]),
                     STRATA_OK);
  assert_ok(set_up_system(&s->solution, &error));
}

void stepper_restart(stepper *s) {
  strata_error error;
  solution *now = &s->solution;
  assert_ok(solver_begin(&now->solver, &now->a, now->b.at, now->u.at, &error));
}
