#include "nested/nested.h"

#include "fem/components.h"
#include "fem/dirichlet.h"
#include "fem/fluxes.h"
#include "fem/load.h"
#include "fem/seam_error.h"
#include "nested/operator.h"
#include "nested/prolongate.h"
#include "nested/sweeps.h"
#include "nested/totals.h"

typedef struct {
  discretization base;
  tree_operator a;
  null_space null_space;
  tree_loads loads;
  tree_indicators found;
  leaf_mesh boundary; /* the leaves that have a boundary condition */
  coupling coupling;
  byte_list fixed;       /* for each node, with ties; else the operator has them */
  int loaded, inspected; /* how many pairs have their loads, and all of their oscillation */
} nested;

static void destroy(discretization *d) {
  nested *n = (nested *)d;
  tree_operator_free(&n->a);
  null_space_free(&n->null_space);
  loads_free(&n->loads);
  indicators_free(&n->found);
  leaves_free(&n->boundary);
  coupling_free(&n->coupling);
  free(n->fixed.at);
  free(n);
}

static strata_status list_boundary(nested *n) {
  const hierarchy *mesh = n->base.mesh;
  SCOPED int_list cells = {0};
  for (ptrdiff_t i = 0; i < n->a.outer.count; i++)
    EACH_LEAF (t, mesh->tree, n->a.outer.at[i])
      if (tags_of(mesh->tree, t) || condition_in(n->base.form, root_of(mesh->tree, t))) TRY(PUSH(cells, t));
  leaves_free(&n->boundary);
  return mesh->methods->leaves(mesh, hierarchy_extent(mesh), &cells, &n->boundary);
}

static strata_status start(nested *n, double_list *u, strata_error *error) {
  const tree *mesh = n->base.mesh->tree;
  if (degree_of(&n->a.elements) == 1) TRY(cache_halve_roots(&n->a.elements, error)); /* for the leg terms */
  TRY(EXTEND(n->loads.oscillation, mesh->roots));
  TRY(loads_resize(&n->loads));
  TRY(indicators_resize(&n->found, mesh));
  return EXTEND(*u, node_count(mesh));
}

/* New nodes on Dirichlet edges have their values from their local problems. */
static strata_status constrain(nested *n, double *u, linear_operator *a, strata_error *error) {
  const weak_form *form = n->base.form;
  if (!form->has_ties)
    return !n->loaded || form->has_regions ? impose_dirichlet(form, &n->boundary, u, n->a.fixed.at, error)
                                           : STRATA_OK;
  n->fixed.count = 0;
  TRY(EXTEND(n->fixed, a->size));
  a->fixed = n->fixed.at;
  a->ties = &n->coupling.ties;
  TRY(impose_dirichlet(form, &n->boundary, u, n->fixed.at, error));
  return coupling_update(&n->coupling, &n->base, &n->boundary, u, n->fixed.at, error);
}

static strata_status update(discretization *d, double_list *u, linear_operator *a, strata_error *error) {
  nested *n = (nested *)d;
  if (d->form->has_ties) TRY(match_seams(d->mesh, &n->coupling.pieces));
  if (n->loaded) TRY(prolongate(&n->a.elements, &n->loads, &n->found, u, error));
  TRY(tree_operator_update(&n->a, error));
  TRY(list_boundary(n));
  if (!n->loaded) TRY(start(n, u, error));
  TRY(loads_integrate(&n->loads, n->loaded, n->found.pair_mean.at, n->found.unit, error));
  *a = tree_operator_view(&n->a);
  TRY(constrain(n, u->at, a, error));
  n->loaded = pair_count(d->mesh->tree);
  a->null_space = &n->null_space;
  if (!may_be_singular(&n->null_space)) return STRATA_OK;
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  TRY(hierarchy_leaves(d->mesh, &leaves));
  return update_null_space(a, d->basis, &leaves);
}

static strata_status add_load(const discretization *d, double *b, strata_error *error) {
  const nested *n = (const nested *)d;
  loads_add(&n->loads, &n->a.cut, b);
  add_nodal_loads(d->form, &n->coupling, b);
  return add_boundary_loads(d->form, d->basis, &n->boundary, b, error);
}

static strata_status add_seams(nested *n, const double *u, double *estimate, strata_error *error) {
  SCOPED double *terms = NULL;
  double total = square(*estimate);
  TRY(ALLOCATE(terms, n->boundary.count));
  TRY(add_seam_terms(&n->base, &n->coupling, &n->boundary, u, terms, error));
  for (int k = 0; k < n->boundary.count; k++) {
    const int slot = leaf_slot(n->base.mesh->tree, n->boundary.at[k].cell);
    n->found.squared.at[slot] += (float)(terms[k] / n->found.unit);
    n->found.pair_mean.at[slot] += (float)(terms[k] / n->found.unit);
    total += terms[k];
  }
  *estimate = sqrt(total);
  return STRATA_OK;
}

static strata_status estimate(discretization *d, const double *u, error_estimate *found,
                              strata_error *error) {
  nested *n = (nested *)d;
  TRY(raise_oscillation(&n->loads, u, n->inspected, error));
  n->inspected = n->loaded;
  TRY(measure_tree(&n->loads, u, &n->found, &found->error, error));
  if (n->coupling.seam.count) TRY(add_seams(n, u, &found->error, error));
  found->near_sources = energy_near_sources(&n->a.elements, u);
  found->indicator_error = found->error;
  found->rounding = rounding_on_tree(&n->a.elements, u);
  return STRATA_OK;
}

static double copy_indicators(const discretization *d, float *squared) {
  const nested *n = (const nested *)d;
  list_indicators(&n->found, threads_of(&n->a.elements), squared);
  return n->found.unit;
}

static strata_status integrate(const discretization *d, const double *u, const double *residual,
                               double *integral, double *fluxes, strata_error *error) {
  const nested *n = (const nested *)d;
  *integral = integral_on_tree(&n->a.elements, u);
  return add_fluxes(d, &n->coupling, &n->boundary, u, NULL, residual, fluxes, error);
}

static strata_status refine(discretization *d, marker *m, double_list *u, strata_error *error) {
  nested *n = (nested *)d;
  if (m->strategy->refine == refine_by_growth)
    return grow_in_sweeps(m, &n->a.elements, &n->loads, &n->found, u, error);
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  SCOPED leaf_indicator *all = NULL;
  TRY(hierarchy_leaves(d->mesh, &leaves));
  TRY(ALLOCATE(all, leaves.count));
  for (int k = 0; k < leaves.count; k++) {
    const int slot = leaf_slot(d->mesh->tree, leaves.at[k].cell);
    const double size = sqrt(n->found.unit * n->found.squared.at[slot]);
    all[k] = (leaf_indicator){size, square(size), n->found.unit * n->found.pair_mean.at[slot]};
  }
  return m->strategy->refine(m, &(indicator_field){&leaves, all, d->basis->layout.degree + 1, false});
}

strata_status nested_create(discretization **d, discretization setting) {
  static const discretization_methods METHODS = {destroy,         update,    add_load, estimate,
                                                 copy_indicators, integrate, refine};
  nested *n;
  TRY(ALLOCATE(n, 1));
  n->base = setting;
  n->base.methods = &METHODS;
  tree_operator_init(&n->a, setting.form, setting.basis, setting.mesh->tree, setting.threads);
  n->loads.elements = &n->a.elements;
  n->found = (tree_indicators){&n->base, .unit = 1};
  *d = &n->base;
  return STRATA_OK;
}
