#include "system/missed.h"

#include "fem/composite.h"
#include "fem/edge.h"
#include "fem/hidden.h"

/* A leaf that a jump cuts is sampled on at least 2^CUT_DEPTH parts, and one that a kink may cut on
 * 2^KINK_DEPTH. */
enum { CUT_DEPTH = 3, KINK_DEPTH = 2 };

static bool has_features(const weak_terms *q) { return varies(&q->values) || q->rough; }

bool data_vary_anywhere(const weak_form *form) {
  bool vary = has_features(&form->system->equation);
  EACH_ITEM (c, form->conditions) vary |= varies(&c->data) || has_features(integrand_of(form, c));
  return vary;
}

typedef struct {
  const system_mesh *mesh;
  workspace *w;
  int leaf;
  const double *solution;
  const weak_terms *q;
  const site *rule;
  double factor, *missed;
} comparison;

static strata_status add_site(const comparison *c, const site *at, double sign, strata_error *error) {
  TRY(sample_integrand(&c->w->sample, c->mesh, c->leaf, at, c->solution, c->q, false, error));
  add_local_residual(&c->w->sample, c->q, NULL, sign * c->factor, c->missed);
  return STRATA_OK;
}

static strata_status add_parts(const comparison *c, const affine_map *part, int depth, double share,
                               strata_error *error) {
  for (int k = 0; depth && k < 2; k++) {
    const affine_map half = half_of(part, k, c->rule->edge != INSIDE);
    TRY(add_parts(c, &half, depth - 1, share / 2, error));
  }
  if (depth) return STRATA_OK;
  TRY(site_on_part(&c->w->site, c->rule, part, share));
  return add_site(c, &c->w->site, 1, error);
}

static strata_status compare_rules(const comparison *c, int depth, strata_error *error) {
  const triangle t = leaf_triangle(&c->mesh->leaves, c->leaf);
  const affine_map map = triangle_map(&t), whole = whole_part(c->rule->edge);
  hidden_part hidden;
  if (!has_features(c->q)) return STRATA_OK;
  TRY(find_hidden_part(c->mesh->form, &c->q->values, &t, c->rule->edge, &hidden));
  for (int k = 0; hidden.share > 0 && k < 2; k++) {
    TRY(site_at_point(&c->w->site, c->rule->degree, c->rule->edge,
                      affine_inverse(&map, k ? hidden.outside : hidden.inside)));
    TRY(add_site(c, &c->w->site, k ? -hidden.share : hidden.share, error));
  }
  depth = max_int(depth, hidden.cut ? CUT_DEPTH : c->q->kinked ? KINK_DEPTH : 0);
  if (!depth) return STRATA_OK;
  TRY(add_site(c, c->rule, -1, error));
  return add_parts(c, &whole, depth, 1, error);
}

static strata_status add_misfit(const comparison *c, const boundary_edge *edge, int field, double *misfit,
                                strata_error *error) {
  enum { SAMPLES = 16 };
  const triangle t = leaf_triangle(&c->mesh->leaves, c->leaf);
  const int e = c->rule->edge, p = c->rule->degree,
            count = SAMPLES << min_int(edge_depth(c->mesh->form, edge), 4);
  const double *u = c->solution + field * triangle_size(p);
  double at[16 * SAMPLES + 1], g[BOUNDARY_RESULTS * COUNT_OF(at)], most = 0;
  hidden_part hidden;
  TRY(find_hidden_part(c->mesh->form, &edge->condition->data, &t, e, &hidden));
  for (int i = 0; i < count; i++) at[i] = (i + 0.5) / count;
  at[count] = hidden.share > 0 ? distance(edge->from, hidden.inside) / distance(edge->from, edge->to) : at[0];
  TRY(edge_values(c->mesh->form, edge, count + 1, at, g, error));
  for (int i = 0; i <= count; i++) {
    double shapes[MAX_DEGREE + 2], rest = g[i] - u[e] - at[i] * (u[next3(e)] - u[e]);
    edge_shapes_at(p, at[i], shapes);
    for (int k = 2; k <= p; k++) rest -= shapes[k] * u[edge_shape(e, k)];
    most = larger(most, square(rest));
  }
  *misfit += most;
  return STRATA_OK;
}

strata_status find_missed(const discrete_problem *d, workspace *w, int leaf, double *missed, double *misfit,
                          strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const weak_form *form = mesh->form;
  const site *rules = sites_on(&d->space, leaf)->rule;
  const int m = d->space.fields;
  double solution[MAX_LOCAL];
  gather_local(&d->space, leaf, d->x.at, solution);
  zero_between(missed, 0, m * shapes_on(&d->space, leaf), sizeof *missed);
  zero_between(misfit, 0, m, sizeof *misfit);
  comparison c = {mesh, w, leaf, solution, &form->system->equation, rules, 1, missed};
  TRY(compare_rules(&c, dense_depth(form->geometry, rules->count, leaf_area(&mesh->leaves, leaf)), error));
  for (int k = 0; mesh->leaves.at[leaf].tags && k < 3 * m; k++) {
    boundary_edge edge = leaf_edge(form, &mesh->leaves, leaf, k / m);
    edge.condition = rule_on(mesh, k % m, 3 * leaf + k / m);
    c.rule = &rules[1 + k / m];
    if ((c.q = flux_rule_on(mesh, k % m, 3 * leaf + k / m, &c.factor)))
      TRY(compare_rules(&c, 1 + edge_depth(form, &edge), error));
    if (is_dirichlet(&edge) && varies(&edge.condition->data))
      TRY(add_misfit(&c, &edge, k % m, &misfit[k % m], error));
  }
  return STRATA_OK;
}
