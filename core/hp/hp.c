#include "hp/hp.h"

#include <float.h>

#include "fem/fluxes.h"
#include "hp/cycle.h"
#include "hp/decay.h"
#include "hp/indicator.h"
#include "hp/transfer.h"
#include "hp/view.h"

typedef struct {
  discretization base;
  int least_degree;
  const hp_strategy *strategy;
  byte_list degree; /* for each cell */
  hp_system system;
  degree_cycle cycle;
  hp_load load;

  /* Of the last estimate. */
  hp_function u;
  int_list leaf_of_cell;
  double_list squared; /* the indicators */
  double *exponents;   /* for each vertex of the start mesh, or 0 unless it is singular */
  raised_view raised;
} hp;

static void destroy(discretization *d) {
  hp *h = (hp *)d;
  free(h->degree.at);
  system_free(&h->system);
  cycle_free(&h->cycle);
  hp_load_free(&h->load);
  function_free(&h->u);
  free(h->leaf_of_cell.at);
  free(h->squared.at);
  free(h->exponents);
  raised_free(&h->raised);
  free(h);
}

static strata_status update(discretization *d, double_list *u, linear_operator *a, strata_error *error) {
  hp *h = (hp *)d;
  hp_space *space = &h->system.space;
  TRY(hp_space_update(space, &h->degree));
  TRY(hp_elements_update(&h->system.elements, space, error));
  u->count = 0;
  TRY(EXTEND(*u, space->size));
  if (h->u.count) transfer_function(space, &h->u, h->leaf_of_cell.at, (int)h->leaf_of_cell.count, u->at);
  TRY(impose_conditions(&h->system.given, space, u->at, error));
  TRY(system_operator(&h->system, a));
  if (!d->form->has_ties) a->cycle = cycle_in_degree(&h->cycle);
  return integrate_load(&h->load, &h->system, error);
}

static strata_status add_load(const discretization *d, double *b, strata_error *error) {
  (void)error;
  const double_list *own = &((const hp *)d)->load.b;
  for (ptrdiff_t i = 0; i < own->count; i++) b[i] += own->at[i];
  return STRATA_OK;
}

/* ---- Estimating ---- */

/* Of the leaf's vertices the one with the least exponent, or NO_VERTEX. */
static int singular_vertex(const hp *h, int leaf) {
  int found = NO_VERTEX;
  for (int i = 0; i < 3; i++) {
    const int v = leaf_nodes(&h->system.space.leaves, leaf)[i];
    if (v < h->base.form->start->points.count && h->exponents[v] > 0 &&
        (found == NO_VERTEX || h->exponents[v] < h->exponents[found]))
      found = v;
  }
  return found;
}

/* There the squared error falls like p^(-4 exponent), so one more degree finds only a part of it. */
static strata_status weigh_singular_leaves(hp *h) {
  const start_mesh *start = h->base.form->start;
  if (!h->exponents) TRY(ALLOCATE(h->exponents, start->points.count));
  EACH_ITEM (c, *h->base.singular)
    h->exponents[start->triangles.at[c->root].v[c->corner]] = larger(c->exponent, LEAST_EXPONENT);
  EACH_ITEM (p, h->base.form->points)
    if (is_source(h->base.form, p)) h->exponents[p->vertex] = 1; /* of log r, with its weight */
  for (int k = 0; k < h->u.count; k++) {
    const int v = singular_vertex(h, k), p = h->u.degree[k];
    if (v != NO_VERTEX) h->squared.at[k] /= 1 - pow(p / (p + 1.0), 4 * h->exponents[v]);
  }
  return STRATA_OK;
}

/* The nodal values that show u are rounded. The energies of their functions sum to about 4^degree. */
static double squared_rounding(const hp *h, int leaf) {
  const double *c = coefficients_of(&h->u, leaf);
  return element_on(&h->system.elements, leaf)->scale * (1 << 2 * (h->u.highest - 1)) *
         (square(c[0]) + square(c[0] + c[1]) + square(c[0] + c[2]));
}

static strata_status estimate(discretization *d, const double *x, error_estimate *found,
                              strata_error *error) {
  hp *h = (hp *)d;
  const leaf_mesh *leaves = &h->system.space.leaves;
  h->raised.current = false;
  TRY(recover_function(&h->system, x, h->load.of_leaf.at, &h->u));
  TRY(RESIZE(h->leaf_of_cell, hierarchy_extent(d->mesh).cells));
  TRY(RESIZE(h->squared, leaves->count));
  TRY(measure_indicators(&h->system, &h->load, x, &h->u, h->squared.at, error));
  TRY(weigh_singular_leaves(h));
  double total = 0, rounding = 0, near_sources = 0;
  for (int k = 0; k < leaves->count; k++) {
    const double weight = weight_of_leaf(&h->system.space, k);
    h->leaf_of_cell.at[leaves->at[k].cell] = k;
    total += h->squared.at[k];
    rounding += squared_rounding(h, k);
    if (weight < 1)
      near_sources += (1 - weight) * energy_on_leaf(&h->system, &h->u, k, coefficients_of(&h->u, k)[0]);
  }
  if (!isfinite(total)) return GIVE_UP(error, "the solution is too large for double precision");
  *found = (error_estimate){sqrt(total), sqrt(total), DBL_EPSILON * sqrt(rounding), near_sources};
  return STRATA_OK;
}

static double copy_indicators(const discretization *d, float *squared) {
  const double_list *all = &((const hp *)d)->squared;
  double largest = 0;
  EACH_ITEM (at, *all) largest = larger(largest, *at);
  for (ptrdiff_t k = 0; k < all->count; k++) squared[k] = largest > 0 ? (float)(all->at[k] / largest) : 0;
  return largest;
}

/* ---- Totals ---- */

static const basis *basis_on(const void *context, int leaf) {
  return &tables_of(&((const hp *)context)->system.space, leaf)->nodal;
}

static double sample(const void *context, location where, vec2 *slope) {
  return function_at(&((const hp *)context)->u, where, slope);
}

static strata_status sum_contacts(const hp_space *space, const double *x, double *fluxes,
                                  strata_error *error) {
  EACH_ITEM (s, space->coupling.seam)
    if (s->condition->kind == CONTACT) fluxes[s->condition - space->d->form->conditions.at] = 0;
  EACH_ITEM (s, space->coupling.seam) {
    const int degree = space->sides.at[number_of_side(s->at[0])].degree;
    double jump[MAX_DEGREE + 1];
    contact_matrix mass;
    if (s->condition->kind != CONTACT) continue;
    jump_across(space, s, x, jump);
    TRY(integrate_contact(space, s, degree, mass, error));
    fluxes[s->condition - space->d->form->conditions.at] += dot(degree + 1, mass[0], jump);
  }
  return STRATA_OK;
}

static strata_status integrate(const discretization *d, const double *x, const double *residual,
                               double *integral, double *fluxes, strata_error *error) {
  const hp *h = (const hp *)d;
  const hp_space *space = &h->system.space;
  *integral = 0;
  for (int k = 0; k < h->u.count; k++) *integral += integrate_on_leaf(space, &h->u, k).x;
  TRY(add_fluxes(d, &space->coupling, &space->leaves, x, &(finer_solution){h, basis_on, sample}, residual,
                 fluxes, error));
  return sum_contacts(space, x, fluxes, error);
}

double hp_energy(const discretization *d, const double *x, double *least) {
  static const double ONE[MAX_NODES] = {1};
  const hp *h = (const hp *)d;
  double contacts = 0, energy = 0, with_one = 0, of_one = 0;
  EACH_ITEM (s, h->system.given.ties.springs) contacts += spring_force(s, x) * (x[s->row[0]] - x[s->row[1]]);
  for (int k = 0; k < h->u.count; k++) energy += energy_on_leaf(&h->system, &h->u, k, 0);
  for (int k = 0; least && k < h->u.count; k++) {
    const hp_element *e = element_on(&h->system.elements, k);
    with_one += element_form(e, tables_of(&h->system.space, k), coefficients_of(&h->u, k), ONE);
    of_one += element_form(e, tables_of(&h->system.space, k), ONE, ONE);
  }
  if (least) *least = contacts;
  for (int k = 0; least && k < h->u.count; k++)
    *least += energy_on_leaf(&h->system, &h->u, k, of_one > 0 ? with_one / of_one : 0);
  return larger(0, energy + contacts);
}

/* ---- Refining ---- */

strata_status hp_refine_by(discretization *d, marker *m, const leaf_indicator *indicators, const double *z,
                           const double *of_z) {
  hp *h = (hp *)d;
  const hp_space *space = &h->system.space;
  SCOPED leaf_decay *decay = NULL;
  TRY(ALLOCATE(decay, h->u.count));
  measure_decay(&h->system, &h->u, h->squared.at, decay);
  if (z) TRY(multiply_by_dual(&h->system, &h->raised.leaves, z, of_z, decay));
  for (int k = 0; k < h->u.count; k++) {
    leaf_decay *own = &decay[k];
    own->vertex = singular_vertex(h, k);
    own->coefficients_vary = coefficients_vary(d->form, space->leaves.at[k].root);
    own->exponent = own->vertex == NO_VERTEX ? 0 : h->exponents[own->vertex];
    for (int j = 0; indicators && j <= own->degree; j++)
      own->tail[j] = own->tail[j] - own->tail[own->degree] + indicators[k].squared;
  }
  return h->strategy->refine(m, &(decay_field){&space->leaves, decay, h->least_degree, MAX_DEGREE,
                                               space->size + space->inner, &h->degree});
}

static strata_status refine(discretization *d, marker *m, double_list *u, strata_error *error) {
  (void)u;
  (void)error;
  return hp_refine_by(d, m, NULL, NULL, NULL);
}

const hp_function *hp_solution(const discretization *d) { return &((const hp *)d)->u; }

strata_status hp_view(discretization *d, solver *sv, nodal_view *view, strata_error *error) {
  hp *h = (hp *)d;
  return raise_view(&h->raised, &h->system, &h->u, sv, view, error);
}

strata_status hp_create(discretization **d, discretization setting, int degree, const hp_strategy *strategy) {
  static const discretization_methods METHODS = {destroy,         update,    add_load, estimate,
                                                 copy_indicators, integrate, refine};
  hp *h;
  TRY(ALLOCATE(h, 1));
  *h = (hp){setting, degree, strategy, .system.space.d = &h->base, .cycle.system = &h->system};
  h->base.methods = &METHODS;
  tree_operator_init(&h->cycle.linear, setting.form, setting.basis, setting.mesh->tree, setting.threads);
  *d = &h->base;
  TRY(RESIZE(h->degree, hierarchy_extent(setting.mesh).cells));
  memset(h->degree.at, degree, (size_t)h->degree.count);
  return STRATA_OK;
}
