#include "run/view.h"

strata_status view_phase(phase_view *view, const strata_run *run, int number, strata_error *error) {
  TRY(find_phase(run, number, &view->phase, error));
  view->mesh = run->forest.kind ? &view->stage_tree : &run->space.mesh;
  view->form = run->forest.kind ? &view->stage.form : &run->form;
  if (!run->forest.kind) return STRATA_OK;
  TRY(conclude(stage_build(&view->stage, &run->forest, view->phase->extent, &run->form), error));
  return conclude(tree_init(&view->stage_tree, &view->stage.mesh, (int)run->option[OPTION_DEGREE]), error);
}

void view_free(phase_view *view) {
  tree_free(&view->stage_tree);
  stage_free(&view->stage);
}
