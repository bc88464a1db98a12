#include "quantity/site.h"

#include "fem/edge.h"

/* Differences are taken over at least this share of the solution's size. Where F can jump with u, they span
 * the second share of its range at the points, so that some of those see the jump. */
static const double LEAST_STEP = 1e-7, JUMP_STEP = 0.25;

/* In reference coordinates. */
static const double ON_EDGE = 1e-14;

strata_status site_create(site **s, const survey *sv, const measure *m) {
  TRY(ALLOCATE(*s, 1));
  (*s)->sv = sv;
  (*s)->m = m;
  return STRATA_OK;
}

static evaluation_points points_of(const site *s, const double *x, const double *y) {
  return (evaluation_points){1, s->count, x, y, &s->root, s->m->place == ON_EDGES ? &s->on.root_edge : NULL};
}

/* Data that can jump at the leaf's edges are read just inside it, where they are its own. */
static void place(const site *s, const affine_map *map, bool may_jump, double *x, double *y) {
  vec2 points[MAX_RULE];
  for (int q = 0; q < s->count; q++)
    points[q] = may_jump && depth_inside(s->points[q]) < ON_EDGE ? just_inside(s->points[q]) : s->points[q];
  affine_points(map, s->count, points, x, y);
}

static void read_solution(site *s) {
  const broken_space *space = s->sv->space;
  const int n = triangle_size(space->degree);
  double change[MAX_NODES] = {0}, modes[2 * MAX_NODES];
  leaf_values(&space->leaves, s->on.leaf, s->sv->u, change);
  const double level = change[0];
  for (int i = 0; i < n; i++) change[i] -= level;
  product(n, n, space->tables->of_nodes, change, modes);
  product(s->count, n, s->modes, modes, s->state[STATE_U]);
  for (int q = 0; q < s->count; q++) s->state[STATE_U][q] += level;
  if (!s->m->reads_slope) return;
  product(2 * n, n, space->tables->gradient, change, modes);
  for (int d = 0; d < 2; d++) product(s->count, n, s->modes, modes + d * n, s->state[STATE_X + d]);
}

static void set_vector(double rows[][MAX_RULE], int q, vec3 v) {
  rows[0][q] = v.x;
  rows[1][q] = v.y;
  rows[2][q] = v.z;
}

/* `k` has the user's coefficients, if the flow is read. */
static void measure_point(site *s, const affine_map *map, int q, const double *k) {
  const geometry *g = s->sv->form->geometry;
  const mapped_point m = geometry_map(g, s->root, (vec2){s->x[q], s->y[q]});
  vec3 normal = {0, 0, 0};
  if (s->on.edge < 0)
    s->density[q] = affine_area(map) * density_at(g, &m);
  else {
    const vec3 along = tangent_along(&m, minus(affine_point(map, along_edge(s->on.edge, 1)),
                                               affine_point(map, along_edge(s->on.edge, 0))));
    s->density[q] = norm3(along) * weight_at(g, &m);
    normal = unit3(cross3(along, cross3(m.tangent[0], m.tangent[1])));
  }
  for (int d = 0; d < 2 && s->m->reads_slope; d++) {
    const vec3 gradient = mapped_gradient(&m, affine_gradient(map, (vec2){!d, d}));
    const vec2 flat = k ? times_diffusion(k, s->count, q, (vec2){gradient.x, gradient.y}) : (vec2){0, 0};
    const vec3 flow = {-flat.x, -flat.y, k ? -k[K_XX * s->count + q] * gradient.z : 0};
    set_vector(&s->per_slope[d][FIELD_GRADIENT], q, gradient);
    set_vector(&s->per_slope[d][FIELD_FLOW], q, flow);
    s->flux_per[STATE_X + d][q] = -inner3(normal, flow);
  }
}

static void repeat_first(site *s) {
  for (int q = 1; q < s->count; q++) s->density[q] = s->density[0];
  for (int d = 0; d < 2 && s->m->reads_slope; d++)
    for (int row = FIELD_GRADIENT; row < FIELD_FLUX; row++)
      for (int q = 1; q < s->count; q++) s->per_slope[d][row][q] = s->per_slope[d][row][0];
}

static strata_status read_flux(site *s) {
  const weak_form *form = s->sv->form;
  const bool given = has_given_flux(s->sv->space, s->on);
  const boundary_condition *c = given ? condition_on(form, s->root, s->on.root_edge) : NULL;
  const evaluation_points where = points_of(s, s->x, s->y);
  double data[BOUNDARY_RESULTS * MAX_RULE];
  if (c) TRY(form_evaluate(form, &c->data.code, &where, data));
  for (int q = 0; q < s->count; q++) {
    s->flux_per[STATE_U][q] = c ? -data[BOUNDARY_ALPHA * s->count + q] : 0;
    if (given) s->flux_per[STATE_X][q] = s->flux_per[STATE_Y][q] = 0;
    s->state[STATE_FLUX][q] = c ? data[BOUNDARY_G * s->count + q] : 0;
    for (int v = 0; v < STATE_FLUX; v++) s->state[STATE_FLUX][q] += s->flux_per[v][q] * s->state[v][q];
  }
  return STRATA_OK;
}

strata_status visit(site *s, facet on, int count, const vec2 *points, strata_error *error) {
  const survey *sv = s->sv;
  const measure *m = s->m;
  const modal_rule *quick = &sv->space->tables->quick;
  const affine_map map = leaf_map(&sv->space->leaves, on.leaf);
  double x[MAX_RULE], y[MAX_RULE], k[COEFFICIENTS * MAX_RULE];
  s->on = on;
  s->root = sv->space->leaves.at[on.leaf].root;
  s->count = count;
  s->points = points;
  s->modes = points == quick->rule.point ? quick->values : s->own_modes;
  if (s->modes == s->own_modes) evaluate_modes(quick, count, points, s->own_modes);
  read_solution(s);
  place(s, &map, m->formula.steps.results, s->x, s->y);
  if (m->reads_flow) {
    place(s, &map, sv->form->diffusion_may_jump, x, y);
    TRY(sample_users_coefficients(sv->form, &(evaluation_points){1, count, x, y, &s->root, NULL}, k, error));
  }
  const bool uniform = !m->reads_flow && !needs_metric(sv->form->geometry, s->root);
  for (int q = 0; q < (uniform ? 1 : count); q++) measure_point(s, &map, q, m->reads_flow ? k : NULL);
  if (uniform) repeat_first(s);
  return m->reads_flux ? read_flux(s) : STRATA_OK;
}

strata_status site_evaluate(const site *s, const program *code, double *values) {
  const int count = s->count;
  const evaluation_points where = points_of(s, s->x, s->y);
  double field[FIELD_ROWS * MAX_RULE];
  memcpy(field + FIELD_U * count, s->state[STATE_U], (size_t)count * sizeof *field);
  for (int row = FIELD_GRADIENT; row < FIELD_FLUX && s->m->reads_slope; row++)
    for (int q = 0; q < count; q++)
      field[row * count + q] =
          s->state[STATE_X][q] * s->per_slope[0][row][q] + s->state[STATE_Y][q] * s->per_slope[1][row][q];
  if (s->m->reads_flux)
    memcpy(field + FIELD_FLUX * count, s->state[STATE_FLUX], (size_t)count * sizeof *field);
  return form_measure(s->sv->form, code, &where, field, values);
}

/* ---- Derivatives ---- */

/* Sets the sizes of the errors of the states, and the least steps in them that rounding allows. A step in F
 * is crossed where the error is largest, so there they are the largest and not the mean. */
static void size_up(const site *s, double *error, double *least) {
  const survey *sv = s->sv;
  const tensor k = sv->eq->least.of_leaf[s->on.leaf].k;
  const double energy = sv->eq->indicators[s->on.leaf],
               width = sqrt(leaf_area(&sv->space->leaves, s->on.leaf) / sv->form->geometry->area);
  error[STATE_U] = energy * sqrt(poincare_constant(&sv->space->tables->area, k));
  error[STATE_X] = energy / sqrt(2 * k.xx);
  error[STATE_Y] = energy / sqrt(2 * k.yy);
  if (s->m->formula.steps.depends & ON_SOLUTION) {
    error[STATE_U] = energy / sqrt(tensor_size(k));
    for (int v = STATE_X; v <= STATE_Y; v++) error[v] *= sv->space->degree + 1;
  }
  least[STATE_U] = LEAST_STEP * sv->scale;
  least[STATE_X] = least[STATE_Y] = LEAST_STEP * sv->scale * width;
  error[STATE_FLUX] = least[STATE_FLUX] = 0;
  for (int v = 0; v < STATE_FLUX && s->m->reads_flux; v++) {
    error[STATE_FLUX] += fabs(s->flux_per[v][0]) * error[v];
    least[STATE_FLUX] += fabs(s->flux_per[v][0]) * least[v];
  }
}

static double step_for(const site *s, int v, double least) {
  double low = INFINITY, high = -INFINITY;
  for (int q = 0; q < s->count; q++) {
    low = smaller(low, s->state[v][q]);
    high = larger(high, s->state[v][q]);
  }
  least = larger(least, LEAST_STEP * larger(fabs(low), fabs(high)));
  return s->m->formula.steps.depends & ON_SOLUTION ? larger(least, JUMP_STEP * (high - low)) : least;
}

/* Central differences; from one side where F ends, as sqrt(u) does. */
static strata_status differentiate(site *s, int v, double step, const double *f, linearization *out) {
  double kept[MAX_RULE], changed[2][MAX_RULE];
  memcpy(kept, s->state[v], (size_t)s->count * sizeof *kept);
  for (int side = 0; side < 2; side++) {
    for (int q = 0; q < s->count; q++) s->state[v][q] = kept[q] + (side ? -step : step);
    TRY(site_evaluate(s, &s->m->formula.code, changed[side]));
  }
  memcpy(s->state[v], kept, (size_t)s->count * sizeof *kept);
  for (int q = 0; q < s->count; q++) {
    double up = changed[0][q] - f[q], down = f[q] - changed[1][q];
    if (!isfinite(up)) up = isfinite(down) ? down : 0;
    if (!isfinite(down)) down = up;
    out->slope[v][q] = (up + down) / (2 * step);
    out->bend[q] += fabs(up - down) / 2 * square(out->error[v] / step);
  }
  return STRATA_OK;
}

strata_status linearize(site *s, const double *f, linearization *out) {
  const measure *m = s->m;
  const bool read[STATES] = {m->formula.code.depends & ON_SOLUTION, m->reads_slope, m->reads_slope,
                             m->reads_flux};
  double least[STATES];
  size_up(s, out->error, least);
  zero_between(out->bend, 0, s->count, sizeof(double));
  for (int v = 0; v < STATES; v++) {
    const double step = read[v] ? step_for(s, v, larger(least[v], out->error[v])) : 0;
    zero_between(out->slope[v], 0, s->count, sizeof(double));
    if (step > 0) TRY(differentiate(s, v, step, f, out));
  }
  for (int v = 0; v < STATE_FLUX && m->reads_flux; v++)
    for (int q = 0; q < s->count; q++) out->slope[v][q] += out->slope[STATE_FLUX][q] * s->flux_per[v][q];
  return STRATA_OK;
}
