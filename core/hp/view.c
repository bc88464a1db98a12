#include "hp/view.h"

#include "fem/dirichlet.h"
#include "hp/load.h"

void raised_free(raised_view *raised) {
  leaves_free(&raised->leaves);
  coupling_free(&raised->coupling);
  free(raised->fixed.at);
  free(raised->u.at);
}

static strata_status solve(const nodal_view *view, const double *b, double *x, double target, double rounding,
                           strata_error *error) {
  const raised_view *raised = view->context;
  const hp_space *space = &raised->system->space;
  SCOPED_BY(function_free) hp_function f = {0};
  SCOPED_BY(hp_load_free) hp_load load = {0};
  SCOPED double *condensed = NULL;
  TRY(function_init(&f, space->leaves.count, space->degree.at));
  TRY(load_from_nodes(&f, &raised->leaves, b));
  TRY(condense_load(&load, raised->system, &f));
  TRY(ALLOCATE(condensed, space->size));
  TRY(solver_solve_aside(view->solver, load.b.at, condensed, target, rounding, error));
  TRY(recover_function(raised->system, condensed, load.of_leaf.at, &f));
  return function_to_nodes(&f, &raised->leaves, x);
}

/* The values that this gives the nodes are of no use. */
static strata_status find_fixed_and_tied(raised_view *raised, strata_error *error) {
  const weak_form *form = raised->d.form;
  const int size = raised->leaves.node_count;
  raised->fixed.count = raised->u.count = 0;
  TRY(EXTEND(raised->fixed, size));
  TRY(EXTEND(raised->u, size));
  raised->a = (linear_operator){size, .fixed = raised->fixed.at,
                                .ties = form->has_ties ? &raised->coupling.ties : NULL};
  TRY(impose_dirichlet(form, &raised->leaves, raised->u.at, raised->fixed.at, error));
  if (!form->has_ties) return STRATA_OK;
  TRY(match_seams(&raised->mesh, &raised->coupling.pieces));
  return coupling_update(&raised->coupling, &raised->d, &raised->leaves, raised->u.at, raised->fixed.at,
                         error);
}

strata_status raise_view(raised_view *raised, const hp_system *system, const hp_function *u, solver *sv,
                         nodal_view *view, strata_error *error) {
  const hp_space *space = &system->space;
  if (!raised->current) {
    TRY(reference_prepare(space->tables, u->highest, FOR_INTEGRALS));
    raised->system = system;
    raised->d = *space->d;
    raised->d.methods = NULL;
    raised->d.basis = &space->tables->of_degree[u->highest]->nodal;
    raised->mesh = hierarchy_raised(space->d->mesh, &raised->d.basis->layout);
    raised->d.mesh = &raised->mesh;
    TRY(hierarchy_leaves(&raised->mesh, &raised->leaves));
    TRY(find_fixed_and_tied(raised, error));
    TRY(function_to_nodes(u, &raised->leaves, raised->u.at));
    raised->current = true;
  }
  *view = (nodal_view){&raised->d, &raised->a, raised->u.at, sv, solve, raised};
  return STRATA_OK;
}
