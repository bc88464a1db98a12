#include "quantity/growth.h"

#include "fem/edge.h"
#include "quantity/site.h"

/* ---- Where the solution is singular ---- */

/* u is compared at RINGS distances from a vertex, each twice the one before, from that of its leaves on. */
enum { RINGS = 4, LEAST_GENERATION = 2 * (RINGS - 1) };

/* Second differences fall like r^2 where u is smooth, and like r where it has a term r log r. */
static const double SMOOTH = 1.15, BARELY = 0.97;

/* Across a thin layer their rate drifts from 2 to 0. At a singularity it stays, and above 0.
 */
static const double SAME_RATE = 0.15, STEP_LIKE = 0.3;

/* The largest first and second differences of u, between a vertex and the rings around it. */
typedef struct {
  double first[RINGS], second[RINGS - 1];
  bool coarse; /* too near the start mesh to tell */
} profile;

static void add_rays(const survey *sv, int leaf, int corner, profile *found) {
  const leaf_mesh *leaves = &sv->space->leaves;
  const vec2 vertex = leaf_point(leaves, leaf, corner);
  const double centre = sv->u[leaf_nodes(leaves, leaf)[corner]];
  found->coarse |= leaves->at[leaf].generation < LEAST_GENERATION;
  for (int ray = 0; ray < 3 && !found->coarse; ray++) {
    const vec2 end = between(leaf_point(leaves, leaf, next3(corner)),
                             leaf_point(leaves, leaf, previous3(corner)), ray / 2.0);
    double change[RINGS];
    for (int i = 0; i < RINGS; i++) {
      const location at = locate_in(sv->space, leaves->at[leaf].root, between(vertex, end, 1 << i));
      change[i] = value_at(leaves, sv->u, at) - centre;
      found->first[i] = larger(found->first[i], fabs(change[i]));
      if (i) found->second[i - 1] = larger(found->second[i - 1], fabs(change[i] - 2 * change[i - 1]));
    }
  }
}

/* `known` is what the shape and the coefficients allow, or 1. The solution may lack that term, or have one
 * that the data cause. Returns 1 if its gradient is bounded. */
static double exponent_from(const survey *sv, const profile *f, double known) {
  if (f->coarse || known == 0) return known;
  const double inner_rate = log2(f->second[1] / f->second[0]), outer_rate = log2(f->second[2] / f->second[1]);
  const bool linear =
      f->second[1] <= 1e-9 * f->first[1] + 1e-13 * sv->scale + (known < 1 ? 0 : 1e-2 * f->first[1]);
  if (linear || outer_rate > SMOOTH) return 1;
  if (known < 1) return known;
  const double rate = larger(log2(f->first[2] / f->first[1]), log2(f->first[3] / f->first[2]));
  return rate >= 1 || fabs(inner_rate - outer_rate) > SAME_RATE || outer_rate < STEP_LIKE
             ? 1
             : smaller(rate, BARELY);
}

/* Sets the exponent 0 at each vertex of the start mesh where u_h is far from what is given just beside it. */
static strata_status mark_jumps(const survey *sv, double *exponents, strata_error *error) {
  for (int side = 0; side < 3 * sv->space->leaves.count; side++) {
    const boundary_edge edge = leaf_edge(sv->form, &sv->space->leaves, side / 3, side % 3);
    double g[4 * BOUNDARY_RESULTS];
    if (!is_dirichlet(&edge)) continue;
    TRY(edge_values(sv->form, &edge, 4, (double[]){1e-3, 1 - 1e-3, 2e-3, 1 - 2e-3}, g, error));
    for (int end = 0; end < 2; end++) {
      const int v = corner_node(sv->space, end_corner(side, end));
      if (v < sv->form->start->points.count &&
          fabs(g[end] - sv->u[v]) > 100 * fabs(g[2 + end] - g[end]) + 1e-10 * sv->scale &&
          fabs(g[end] - sv->u[v]) > 0.1 * fabs(g[1] - g[0]))
        exponents[v] = 0;
    }
  }
  return STRATA_OK;
}

static strata_status add_vertices(const survey *sv, hot_spot_list *spots, strata_error *error) {
  const leaf_mesh *leaves = &sv->space->leaves;
  const start_mesh *start = sv->form->start;
  const int vertices = (int)start->points.count;
  SCOPED profile *profiles = NULL;
  SCOPED double *exponents = NULL;
  TRY(ALLOCATE(profiles, vertices));
  TRY(ALLOCATE(exponents, vertices));
  for (int v = 0; v < vertices; v++) exponents[v] = 1;
  EACH_ITEM (c, *sv->space->d->singular) exponents[start->triangles.at[c->root].v[c->corner]] = c->exponent;
  if (sv->data_jump) TRY(mark_jumps(sv, exponents, error));
  for (int c = 0; c < 3 * leaves->count; c++)
    if (corner_node(sv->space, c) < vertices)
      add_rays(sv, c / 3, c % 3, &profiles[corner_node(sv->space, c)]);
  for (int c = 0; c < 3 * leaves->count; c++) {
    const int v = corner_node(sv->space, c);
    const double exponent = v < vertices ? exponent_from(sv, &profiles[v], exponents[v]) : 1;
    if (exponent < 1 && !region_of(sv->space, c / 3))
      TRY(PUSH(*spots, (hot_spot){{c / 3, along_edge(c % 3, 0)}, exponent, 0}));
  }
  return STRATA_OK;
}

/* A source is at a vertex, and so in each leaf that has it. */
static strata_status add_source(const survey *sv, const point_condition *p, hot_spot_list *spots) {
  for (int c = 0; c < 3 * sv->space->leaves.count; c++)
    if (corner_node(sv->space, c) == p->vertex && !sv->space->a->fixed[p->vertex])
      TRY(PUSH(*spots, (hot_spot){{c / 3, along_edge(c % 3, 0)}, 0, p->value}));
  return STRATA_OK;
}

strata_status find_hot_spots(const survey *sv, hot_spot_list *spots, strata_error *error) {
  EACH_ITEM (p, sv->form->points)
    if (is_source(sv->form, p) && p->value != 0) TRY(add_source(sv, p, spots));
  EACH_ITEM (m, sv->form->measures)
    if (m->reads_slope) return add_vertices(sv, spots, error);
  return STRATA_OK;
}

/* ---- What a formula does there ---- */

/* It is taken at these shares of the way across the leaf. What keeps this much from one to the next does not
 * die away. */
static const double SHARES[3] = {1, 1e-3, 1e-6}, LASTING = 0.9;

/* Writes F, times the user's area or length out to there if it is integrated, for a u that goes on toward the
 * spot as its exponent says. */
static strata_status approach(site *s, const hot_spot *spot, facet on, double found[3], strata_error *error) {
  const survey *sv = s->sv;
  const measure *m = s->m;
  const affine_map map = facet_map(on);
  const double at_spot = value_at(&sv->space->leaves, sv->u, spot->where),
               k = 2 * tensor_size(sv->eq->least.of_leaf[on.leaf].k);
  const vec2 middle = affine_point(&map, on.edge < 0 ? CENTROID : (vec2){0.5, 0});
  vec2 points[3];
  for (int i = 0; i < 3; i++) points[i] = between(spot->where.reference, middle, SHARES[i]);
  TRY(visit(s, on, 3, points, error));
  for (int i = 1; i < 3; i++) {
    const double factor = pow(SHARES[i], spot->exponent);
    s->state[STATE_U][i] =
        at_spot + factor * (s->state[STATE_U][0] - at_spot) - spot->source * log(SHARES[i]) / (2 * M_PI * k);
    for (int v = STATE_X; v < (has_given_flux(sv->space, on) ? STATE_FLUX : STATES); v++)
      s->state[v][i] = s->state[v][0] * factor / SHARES[i];
  }
  TRY(site_evaluate(s, &m->formula.code, found));
  for (int i = 0; i < 3 && m->kind == INTEGRAL; i++)
    found[i] *= s->density[i] * (on.edge < 0 ? square(SHARES[i]) : SHARES[i]);
  return STRATA_OK;
}

static bool grows(const measure *m, const double f[3]) {
  if (m->kind == INTEGRAL) return fabs(f[2]) > LASTING * fabs(f[1]);
  const double sign = m->kind == POINT_VALUE && f[2] < f[1] ? -1 : 1;
  return sign * (f[2] - f[1]) > larger(LASTING * sign * (f[1] - f[0]), 1e-6 * fabs(f[1]));
}

/* Returns how many facets of the measure have the spot. */
static int facets_at(const survey *sv, const measure *m, const hot_spot *spot, facet facets[3]) {
  int count = 0;
  if (m->kind == POINT_VALUE) {
    const defect place = defect_at(sv, SINGULAR, spot->where);
    facets[0] = inside_of(spot->where.leaf);
    return place.root == m->root &&
           distance(place.point, m->point) <= 1e-12 * sv->form->start->plane.diameter;
  }
  for (int i = 0, all = cover_leaf(sv->space, m, spot->where.leaf, facets); i < all; i++)
    if (facets[i].edge < 0 || is_on_edge(facets[i].edge, spot->where.reference)) facets[count++] = facets[i];
  return count;
}

strata_status check_growth(const survey *sv, const measure *m, const hot_spot_list *spots, reading *out,
                           strata_error *error) {
  SCOPED site *s = NULL;
  double worst = INFINITY;
  TRY(site_create(&s, sv, m));
  EACH_ITEM (spot, *spots) {
    facet facets[3];
    if (spot->exponent >= worst || (!m->reads_slope && spot->source == 0)) continue;
    for (int i = facets_at(sv, m, spot, facets) - 1; i >= 0; i--) {
      double f[3];
      TRY(approach(s, spot, facets[i], f, error));
      if (!grows(m, f)) continue;
      out->defect = defect_at(sv, SINGULAR, spot->where);
      worst = spot->exponent;
    }
  }
  return STRATA_OK;
}
