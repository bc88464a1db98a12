#include "quantity/flux.h"

#include "hp/function.h"
#include "quantity/load.h"

typedef struct {
  const survey *sv;
  const broken_space *space;
  const measure *m;
  broken_function *w;
  site *site;
} lifter;

static double *values_on(const lifter *l, int leaf) {
  return l->w->values + (ptrdiff_t)leaf * triangle_size(l->space->degree);
}

/* Opens the measured sides, and those behind them. */
static void find_cuts(const lifter *l, bool *measured) {
  for (int k = 0; k < l->space->leaves.count; k++) {
    facet facets[3];
    for (int i = cover_leaf(l->space, l->m, k, facets) - 1; i >= 0; i--) {
      const int side = 3 * k + facets[i].edge, other = l->space->sides[side].other;
      if (has_given_flux(l->space, facets[i])) continue;
      measured[side] = l->w->open[side] = true;
      if (other >= 0) l->w->open[other] = true;
    }
  }
}

/* Gives a corner's value to all that are joined to it, on the way round from one of its spokes. */
static void spread_round(const lifter *l, blade at, double value) {
  for (;;) {
    const int side = spoke_side(at.corner, !at.entry);
    const joint *j = &l->space->sides[side];
    values_on(l, at.corner / 3)[at.corner % 3] = at.sign * value;
    if (j->other < 0 || j->held || j->contact || l->w->open[side]) return;
    at = next_blade(j, at);
  }
}

static strata_status interpolate_weight(const lifter *l, int side, strata_error *error) {
  const int p = l->space->degree, leaf = side / 3, e = side % 3;
  vec2 points[MAX_EDGE_MODES];
  double f[MAX_EDGE_MODES];
  linearization lin;
  for (int i = 0; i <= p; i++) points[i] = along_edge(e, (double)i / p);
  TRY(visit(l->site, edge_facet(l->space, leaf, e), p + 1, points, error));
  TRY(site_evaluate(l->site, &l->m->formula.code, f));
  TRY(linearize(l->site, f, &lin));
  for (int i = 0; i <= p; i++) values_on(l, leaf)[edge_node(p, e, i)] = lin.slope[STATE_FLUX][i];
  for (int end = 0; end < 2; end++)
    spread_round(l, (blade){end_corner(side, end), (int8_t)end, 1}, lin.slope[STATE_FLUX][end * p]);
  return STRATA_OK;
}

/* The dual solution has to make up for all of W inside the leaves. Where those have a lower degree than the
 * nodes, W must be no steeper than the weight. */
static void flatten(const lifter *l, const bool *measured) {
  const int n = triangle_size(l->space->degree);
  for (int k = 0; k < l->space->leaves.count; k++)
    if (dot(n, values_on(l, k), values_on(l, k)) > 0)
      extend_from_edges(l->space->leaves.layout, measured + 3 * (ptrdiff_t)k, values_on(l, k));
}

static strata_status subtract_flux(const lifter *l, int side, double *value, residual *load,
                                   strata_error *error) {
  const modal_tables *tables = l->space->tables;
  const area_rule *rule = &tables->edge.rule;
  const facet on = edge_facet(l->space, side / 3, side % 3);
  const int n = triangle_size(l->space->degree);
  vec2 points[MAX_RULE];
  double modes[MAX_NODES], weight[MAX_RULE];
  linearization lin;
  facet_load derivative = {0};
  for (int q = 0; q < rule->count; q++) points[q] = along_edge(on.edge, rule->point[q].x);
  TRY(visit(l->site, on, rule->count, points, error));
  product(n, n, tables->of_nodes, values_on(l, on.leaf), modes);
  product(rule->count, n, l->site->modes, modes, weight);
  for (int q = 0; q < rule->count; q++) weight[q] *= -rule->weight[q] * l->site->density[q];
  *value += dot(rule->count, weight, l->site->state[STATE_FLUX]);
  for (int v = 0; v < STATE_FLUX; v++) memcpy(lin.slope[v], l->site->flux_per[v], sizeof lin.slope[v]);
  add_samples(&derivative, l->site, weight, &lin);
  deposit(l->sv, on, &derivative, false, load);
  return STRATA_OK;
}

static bool touches(const lifter *l, int side) {
  const int p = l->space->degree;
  for (int i = 0; i <= p; i++)
    if (values_on(l, side / 3)[edge_node(p, side % 3, i)] != 0) return true;
  return false;
}

/* Those of l(W) that are no part of the residual's moments. */
static double point_sources(const lifter *l) {
  double sum = 0;
  EACH_ITEM (p, l->sv->form->points) {
    if (!is_source(l->sv->form, p)) continue;
    const location where = locate_vertex(l->space, p->vertex);
    basis_values at;
    nodal_basis(l->space->leaves.layout, where.reference, &at);
    sum += p->value * dot(triangle_size(l->space->degree), at.value, values_on(l, where.leaf));
  }
  return sum;
}

strata_status correct_flux(const survey *sv, const measure *m, broken_function *w, reading *out,
                           residual *load, strata_error *error) {
  const broken_space *space = sv->space;
  const int sides = 3 * space->leaves.count;
  SCOPED bool *measured = NULL;
  SCOPED site *s = NULL;
  double tested;
  TRY(broken_init(w, space));
  TRY(ALLOCATE(measured, sides));
  TRY(site_create(&s, sv, m));
  const lifter l = {sv, space, m, w, s};
  find_cuts(&l, measured);
  for (int side = 0; side < sides; side++)
    if (measured[side]) TRY(interpolate_weight(&l, side, error));
  if (has_smaller_space(sv->view)) flatten(&l, measured);
  for (int side = 0; side < sides; side++)
    if ((w->open[side] |= space->sides[side].held) && touches(&l, side))
      TRY(subtract_flux(&l, side, &out->value, load, error));
  TRY(test_residual(space, sv->u, w, &tested, error));
  out->value -= tested + point_sources(&l);
  return STRATA_OK;
}
