#include "hp/given.h"

#include "fem/dirichlet.h"

void given_free(given_values *given) {
  free(given->fixed.at);
  free(given->jumps.at);
  free(given->ties.all.at);
  free(given->ties.springs.at);
  for (int p = 0; p <= MAX_DEGREE; p++) free(given->from_nodes[p]);
}

/* ---- Modes that are given ---- */

/* Those of a condition's g along a side, in the direction of its entries. Unless `ends` is NULL, they join
 * those values at the vertices, which are then replaced by what they lack of g. */
static strata_status fit_side(const hp_space *space, int side, const boundary_condition *condition,
                              double *ends, double *modes, strata_error *error) {
  const hp_side *s = &space->sides.at[side];
  const line_rule *line = &tables_of(space, side / 3)->nodal.line;
  const int count = line->count;
  boundary_edge edge = leaf_edge(space->d->form, &space->leaves, side / 3, side % 3);
  double t[MAX_GAUSS + 2] = {0, 1}, g[BOUNDARY_RESULTS * (MAX_GAUSS + 2)], rest[MAX_GAUSS];
  edge.condition = condition;
  memcpy(t + 2, line->point, (size_t)count * sizeof *t);
  TRY(edge_values(space->d->form, &edge, count + 2, t, g, error));
  const double *chord = ends ? ends : g;
  for (int q = 0; q < count; q++) rest[q] = g[2 + q] - chord[0] - line->point[q] * (chord[1] - chord[0]);
  for (int i = 0; ends && i < 2; i++) ends[i] = g[i] - ends[i];
  fit_edge_modes(s->degree, line, rest, modes);
  for (int k = 2; k <= s->degree; k++) modes[k - 2] *= mode_sign(s, k);
  return STRATA_OK;
}

static strata_status prepare_region(given_values *given, const hp_space *space, int leaf) {
  const int p = space->degree.at[leaf];
  if (given->from_nodes[p]) return STRATA_OK;
  TRY(ALLOCATE(given->from_nodes[p], triangle_size(p) * triangle_size(p)));
  tabulate_from_nodes(space->tables, &tables_of(space, leaf)->nodal.layout, given->from_nodes[p]);
  return STRATA_OK;
}

strata_status fit_region(const given_values *given, const hp_space *space, int leaf, double *coefficients,
                         strata_error *error) {
  const int p = space->degree.at[leaf], n = triangle_size(p);
  const affine_map map = leaf_map(&space->leaves, leaf);
  double x[MAX_NODES], y[MAX_NODES], g[BOUNDARY_RESULTS * MAX_NODES];
  affine_points(&map, n, tables_of(space, leaf)->nodal.layout.reference, x, y);
  TRY(form_sample(space->d->form, &condition_over(space, leaf)->data,
                  &(evaluation_points){1, n, x, y, &space->leaves.at[leaf].root, NULL}, g, error));
  for (int i = 1; i < n; i++) g[i] -= g[0];
  product(n, n - 1, given->from_nodes[p] + n, g + 1, coefficients);
  coefficients[0] = g[0];
  return STRATA_OK;
}

static strata_status hold_side(given_values *given, const hp_space *space, int side, double *u,
                               strata_error *error) {
  const hp_side *s = &space->sides.at[side];
  const boundary_condition *condition = condition_giving(space, side);
  if (!condition) return STRATA_OK;
  const boundary_condition *across =
      s->other >= 0 && space->sides.at[s->other].first == s->first ? condition_giving(space, s->other) : NULL;
  if (across && across < condition) return STRATA_OK; /* the earlier one wins */
  memset(given->fixed.at + s->first, true, (size_t)s->degree - 1);
  if (condition->kind != DIRICHLET) return fit_side(space, side, condition, NULL, u + s->first, error);
  const int *v = leaf_nodes(&space->leaves, side / 3);
  double ends[2] = {u[v[side % 3]], u[v[next3(side % 3)]]};
  TRY(fit_side(space, side, condition, ends, u + s->first, error));
  given->jumps.at[side / 3] += dot(2, ends, ends);
  return STRATA_OK;
}

/* ---- Seams ---- */

static strata_status tie_modes(given_values *given, const hp_space *space, const seam_edge *s, double *u,
                               strata_error *error) {
  const hp_side *own = &space->sides.at[number_of_side(s->at[0])], *other = &space->sides.at[own->other];
  uint8_t *fixed = given->fixed.at;
  double jump[MAX_DEGREE];
  TRY(fit_side(space, number_of_side(s->at[0]), s->condition, NULL, jump, error));
  for (int j = 0; j < own->degree - 1; j++) {
    const int follower = own->first + j, master = other->first + j;
    if (!fixed[follower])
      u[follower] = own->sign * u[master] + jump[j];
    else if (!fixed[master])
      u[master] = own->sign * (u[follower] - jump[j]);
    fixed[follower] = fixed[master] = own->held;
    if (!own->held) TRY(PUSH(given->ties.all, (tie){follower, master, own->sign}));
  }
  return STRATA_OK;
}

strata_status integrate_contact(const hp_space *space, const seam_edge *s, int degree, contact_matrix mass,
                                strata_error *error) {
  const boundary_edge edge = leaf_edge(space->d->form, &space->leaves, s->at[0].triangle, s->at[0].edge);
  const int finer = space->degree.at[s->at[1].triangle] > space->degree.at[s->at[0].triangle];
  edge_samples samples;
  TRY(sample_edge(space->d->form, &tables_of(space, s->at[finer].triangle)->nodal, &edge, &samples, error));
  memset(mass, 0, sizeof(contact_matrix));
  for (int q = 0; q < samples.count; q++) {
    double at[MAX_DEGREE + 2];
    edge_shapes_at(degree, samples.t[q], at);
    for (int j = 0; j <= degree; j++)
      for (int i = 0; i <= degree; i++) mass[j][i] += samples.weight[q] * samples.g[q] * (at[i] * at[j]);
  }
  return STRATA_OK;
}

/* The entry of a seam's side k for its first vertex, its second, and then each mode. */
static int seam_entry(const hp_space *space, const seam_edge *s, int k, int i) {
  return i < 2 ? seam_node(&space->leaves, s, k, i) : space->sides.at[number_of_side(s->at[k])].first + i - 2;
}

void jump_across(const hp_space *space, const seam_edge *s, const double *u, double *jump) {
  for (int i = 0; i <= space->sides.at[number_of_side(s->at[0])].degree; i++)
    jump[i] = u[seam_entry(space, s, 0, i)] - u[seam_entry(space, s, 1, i)];
  jump[1] -= jump[0];
}

static strata_status add_springs(given_values *given, const hp_space *space, const seam_edge *s,
                                 strata_error *error) {
  const int degree = space->sides.at[number_of_side(s->at[0])].degree;
  contact_matrix mass;
  TRY(integrate_contact(space, s, degree, mass, error));
  for (int i = 0; i <= degree; i++) mass[0][i] -= mass[1][i]; /* the first vertex has 1 - t */
  for (int j = 0; j <= degree; j++) mass[j][0] -= mass[j][1];
  for (int j = 0; j <= degree; j++)
    for (int i = 0; i <= degree; i++)
      TRY(PUSH(given->ties.springs, (spring){{seam_entry(space, s, 0, i), seam_entry(space, s, 1, i)},
                                             {seam_entry(space, s, 0, j), seam_entry(space, s, 1, j)},
                                             mass[min_int(i, j)][max_int(i, j)]}));
  return STRATA_OK;
}

static strata_status couple(given_values *given, hp_space *space, double *u, strata_error *error) {
  const coupling *c = &space->coupling;
  TRY(coupling_update(&space->coupling, space->d, &space->leaves, u, given->fixed.at, error));
  given->ties.all.count = given->ties.springs.count = 0;
  EACH_ITEM (t, c->ties.all) TRY(PUSH(given->ties.all, *t));
  EACH_ITEM (s, c->seam)
    TRY(s->condition->kind == PERIODIC ? tie_modes(given, space, s, u, error)
                                       : add_springs(given, space, s, error));
  return STRATA_OK;
}

strata_status impose_conditions(given_values *given, hp_space *space, double *u, strata_error *error) {
  given->fixed.count = given->jumps.count = 0;
  TRY(EXTEND(given->jumps, space->leaves.count));
  TRY(EXTEND(given->fixed, space->size));
  TRY(impose_dirichlet(space->d->form, &space->leaves, u, given->fixed.at, error));
  for (int side = 0; side < space->sides.count; side++) {
    if (!space->sides.at[side].held) continue;
    if (condition_over(space, side / 3)) TRY(prepare_region(given, space, side / 3));
    TRY(hold_side(given, space, side, u, error));
  }
  return space->d->form->has_ties ? couple(given, space, u, error) : STRATA_OK;
}
