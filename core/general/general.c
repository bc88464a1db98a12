#include "general/general.h"

#include <float.h>

#include "fem/components.h"
#include "fem/dirichlet.h"
#include "fem/fluxes.h"
#include "fem/load.h"
#include "fem/point_sources.h"
#include "general/interpolation.h"
#include "general/steering.h"
#include "general/transfer.h"
#include "nested/operator.h"

typedef struct {
  discretization base;
  assembled_problem problem;
  extent assembled; /* the state of the hierarchy that it is for */
  null_space null_space;
  steering found;
  tree_operator multigrid; /* empty until a solver asks for its cycle */
} general;

static void destroy(discretization *d) {
  general *g = (general *)d;
  assembly_free(&g->problem);
  null_space_free(&g->null_space);
  free(g->found.of_leaf.at);
  tree_operator_free(&g->multigrid);
  free(g);
}

static strata_status set_first_guess(general *g, double_list *u, strata_error *error) {
  assembled_problem *problem = &g->problem;
  const weak_form *form = g->base.form;
  if (u->count && !form->interpolates) TRY(transfer(g->base.mesh, g->assembled, &problem->leaves, u));
  TRY(EXTEND(*u, problem->leaves.node_count));
  if (form->interpolates) return interpolate(problem, u->at, error);
  TRY(impose_dirichlet(form, &problem->leaves, u->at, problem->fixed.at, error));
  return form->has_ties ? coupling_update(&problem->coupling, &g->base, &problem->leaves, u->at,
                                          problem->fixed.at, error)
                        : STRATA_OK;
}

static strata_status update(discretization *d, double_list *u, linear_operator *a, strata_error *error) {
  general *g = (general *)d;
  TRY(assemble(&g->problem, error));
  TRY(set_first_guess(g, u, error));
  g->assembled = hierarchy_extent(d->mesh);
  *a = sparse_operator(&g->problem.matrix);
  a->threads = leaf_threads(&g->problem);
  a->fixed = g->problem.fixed.at;
  if (d->form->has_ties) a->ties = &g->problem.coupling.ties;
  if (d->mesh->tree && !d->form->interpolates) a->cycle = tree_operator_cycle(&g->multigrid);
  a->null_space = &g->null_space;
  a->conditioning = g->problem.elements.conditioning;
  a->negative_terms = d->form->negative_terms;
  return may_be_singular(&g->null_space) ? update_null_space(a, d->basis, &g->problem.leaves) : STRATA_OK;
}

static strata_status add_load(const discretization *d, double *b, strata_error *error) {
  const assembled_problem *problem = &((const general *)d)->problem;
  for (int k = 0; k < problem->leaves.count && d->form->has_source; k++)
    for (int i = 0; i < triangle_size(d->basis->layout.degree); i++)
      b[leaf_nodes(&problem->leaves, k)[i]] += leaf_load(problem, k)[i];
  add_nodal_loads(d->form, &problem->coupling, b);
  return add_boundary_loads(d->form, d->basis, &problem->leaves, b, error);
}

static double energy_near_sources(const assembled_problem *problem, const double *u) {
  double sum = 0, local[MAX_NODES];
  for (int k = 0; problem->setting->form->has_point_source && k < problem->leaves.count; k++) {
    const triangle t = leaf_triangle(&problem->leaves, k);
    leaf_values(&problem->leaves, k, u, local);
    sum += (1 - weight_near_sources(problem->setting->form, &t)) *
           element_energy(&problem->elements, leaf_element(problem, k), local);
  }
  return sum;
}

static strata_status estimate(discretization *d, const double *u, error_estimate *found,
                              strata_error *error) {
  general *g = (general *)d;
  double weight = 0;
  for (int i = 0; i < g->problem.matrix.size; i++)
    weight += fabs(sparse_entry(&g->problem.matrix, i, i)) * square(u[i]);
  found->rounding = DBL_EPSILON * sqrt(weight);
  found->near_sources = energy_near_sources(&g->problem, u);
  return steering_measure(&g->found, &g->problem, u, found, error);
}

static double copy_indicators(const discretization *d, float *squared) {
  return steering_copy(&((const general *)d)->found, squared);
}

static strata_status integrate(const discretization *d, const double *u, const double *residual,
                               double *integral, double *fluxes, strata_error *error) {
  const assembled_problem *problem = &((const general *)d)->problem;
  double local[MAX_NODES] = {0}, integrals[MAX_NODES];
  *integral = 0;
  for (int k = 0; k < problem->leaves.count; k++) {
    const triangle t = leaf_triangle(&problem->leaves, k);
    leaf_values(&problem->leaves, k, u, local);
    integrate_basis(d->basis, d->form->geometry, &t, integrals);
    *integral += dot(triangle_size(d->basis->layout.degree), integrals, local);
  }
  return add_fluxes(d, &problem->coupling, &problem->leaves, u, NULL, residual, fluxes, error);
}

static strata_status refine(discretization *d, marker *m, double_list *u, strata_error *error) {
  (void)u;
  (void)error;
  general *g = (general *)d;
  return m->strategy->refine(
      m, &(indicator_field){&g->problem.leaves, g->found.of_leaf.at, g->found.order, false});
}

strata_status general_create(discretization **d, discretization setting, const indicator_kind *indicator,
                             double lp) {
  static const discretization_methods METHODS = {destroy,         update,    add_load, estimate,
                                                 copy_indicators, integrate, refine};
  general *g;
  TRY(ALLOCATE(g, 1));
  g->base = setting;
  g->base.methods = &METHODS;
  g->found = (steering){indicator, .lp = lp};
  assembly_init(&g->problem, &g->base);
  tree_operator_init(&g->multigrid, setting.form, setting.basis, setting.mesh->tree, setting.threads);
  *d = &g->base;
  return STRATA_OK;
}
