#include "system/missed.h"

#include "fem/composite.h"
#include "fem/edge.h"
#include "fem/hidden.h"
#include "system/finer.h"

/* A glance takes so many times fewer points. */
enum { GLANCE = 32 };

/* An eigenvalue's error is the square of a mode's, but what quadrature misses enters it as it is. So that
 * shows even on small leaves, as at a potential's pole. */
enum { LEAST_MODAL_DEPTH = 2 };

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

static strata_status add_site(const void *context, const site *at, double sign, strata_error *error) {
  const comparison *c = context;
  TRY(sample_integrand(&c->w->sample, c->mesh, c->leaf, at, c->solution, c->q, false, error));
  add_local_residual(&c->w->sample, c->q, NULL, sign * c->factor, c->missed);
  return STRATA_OK;
}

static strata_status compare_rules(const comparison *c, int depth, strata_error *error) {
  const finer_rule finer = {c->mesh, c->w, c->leaf, c->rule, &c->q->values, c->q->kinked, add_site, c};
  return has_features(c->q) ? add_finer_difference(&finer, depth, error) : STRATA_OK;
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

/* Writes a local vector. `misfit` gets, for each field, the sum over the sides where it is given of the
 * largest squared difference from those values. */
static strata_status find_missed(const discrete_problem *d, workspace *w, int leaf, double *missed,
                                 double *misfit, strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const weak_form *form = mesh->form;
  const site *rules = sites_on(&d->space, leaf)->rule;
  const int m = d->space.fields;
  double solution[MAX_RATED_LOCAL];
  gather_solution(d, leaf, solution);
  zero_between(missed, 0, m * shapes_on(&d->space, leaf), sizeof *missed);
  zero_between(misfit, 0, m, sizeof *misfit);
  comparison c = {mesh, w, leaf, solution, &form->system->equation, rules, 1, missed};
  const int depth = dense_depth(form->geometry, rules->count * (mesh->glances ? GLANCE : 1),
                                leaf_area(&mesh->leaves, leaf));
  TRY(compare_rules(&c, form->analysis == MODES ? max_int(depth, LEAST_MODAL_DEPTH) : depth, error));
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

/* A residual r against a shape costs about r^2/K; and less where convection carries it off. */
strata_status weigh_missed(const discrete_problem *d, workspace *w, int leaf, const reference_tables *tables,
                           const leaf_character *found, const double *stiffness, double *squared,
                           double *at_corners, strata_error *error) {
  const modal_space *space = &d->space;
  const int n = shapes_on(space, leaf), p = space->degree.at[leaf];
  const double area = leaf_area(&space->mesh->leaves, leaf);
  double missed[MAX_LOCAL], misfit[MAX_FIELDS];
  TRY(find_missed(d, w, leaf, missed, misfit, error));
  for (int field = 0; field < space->fields; field++) {
    const double *own = missed + field * n,
                 drift = norm3(found->of_field[field].velocity) * found->volume / sqrt(area) / p;
    double sum = 0;
    squared[field] = 0;
    if (rule_in(space->mesh, field, leaf) || stiffness[field] == 0) continue;
    for (int i = 0; i < n; i++) sum += square(own[i]) * (i < 3 ? 1 : tables->gram[i * (MAX_NODES + 1)]);
    squared[field] =
        sum * stiffness[field] / square(stiffness[field] + drift) + stiffness[field] * misfit[field] / 2;
    memcpy(at_corners + 3 * field, own, 3 * sizeof *own);
  }
  return STRATA_OK;
}
