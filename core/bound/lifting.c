/* Along an edge, d(t) = g - Ig is lifted as d(t) rho^m, where rho is 1 on the edge and 0 at the opposite
 * corner, and t is constant on the rays from there. Where no polynomial follows d, it is split into a hat
 * function and a rest on each half. */
#include "bound/lifting.h"

#include "bound/projection.h"
#include "fem/edge.h"

/* Data that are all rounding are rough at every scale, so only so many intervals of one length are split. */
enum { GRAIN = 1024, MAX_DEPTH = 30, MAX_SPLITS = MAX_SEGMENTS };

/* A polynomial follows d if it misses its ends by less than this share of its size. */
static const double FOLLOWED = 0.01;

/* For central differences on the reference triangle. */
static const double STEP = 1e-4;

typedef struct {
  const broken_space *space;
  const double *u;
  double *norms;
} lifting_job;

/* K and c on the reference triangle, at the points of the rule. */
typedef struct {
  tensor k[MAX_RULE];
  double c[MAX_RULE];
} leaf_coefficients;

static strata_status sample_leaf(const broken_space *space, const triangle *t, const affine_map *map,
                                 leaf_coefficients *out, strata_error *error) {
  const weak_form *form = space->d->form;
  const area_rule *rule = &space->tables->area.rule;
  double x[MAX_RULE], y[MAX_RULE], k[COEFFICIENTS * MAX_RULE];
  affine_points(map, rule->count, rule->point, x, y);
  TRY(form_sample(form, &form->coefficients, &(evaluation_points){1, rule->count, x, y, &t->root, NULL}, k,
                  error));
  for (int q = 0; q < rule->count; q++) {
    out->k[q] = to_reference(map, tensor_at(k, rule->count, q));
    out->c[q] = t->area * larger(0, k[REACTION * rule->count + q]);
  }
  return STRATA_OK;
}

/* ---- From an edge ---- */

typedef struct {
  const broken_space *space;
  boundary_edge edge;
  double level, interpolant[MAX_EDGE_MODES]; /* g at the start, and the modes of Ig less that */
  tensor k;                                  /* no less than K, with the edge as the leaf's edge 0 */
  double c;
  strata_error *error;
  int splits[MAX_DEPTH];
} edge_lifting;

static strata_status sample_misfit(const edge_lifting *l, int count, const double *t, double *d) {
  const int p = l->space->degree;
  double g[BOUNDARY_RESULTS * (MAX_GAUSS + 3)], at[MAX_EDGE_MODES];
  TRY(edge_values(l->space->d->form, &l->edge, count, t, g, l->error));
  for (int q = 0; q < count; q++) {
    legendre(p, 2 * t[q] - 1, at);
    d[q] = g[q] - l->level;
    for (int j = 0; j <= p; j++) d[q] -= sqrt(2 * j + 1) * l->interpolant[j] * at[j];
  }
  return STRATA_OK;
}

/* Integrals along the edge, of a d that is zero at the ends of its interval. */
typedef struct {
  double slopes, mixed, values; /* of (d', t d').K (d', t d'), of (d', t d').K (0, d), and of d^2 */
} edge_integrals;

static void add_point(const edge_lifting *l, double weight, double t, double d, double slope,
                      edge_integrals *sum) {
  const vec2 gradient = {slope, t * slope}, flux = applied(l->k, gradient);
  sum->slopes += weight * inner(gradient, flux);
  sum->mixed += weight * flux.y * d;
  sum->values += weight * d * d;
}

/* The gradient is rho^(m - 1) (d', t d' - m d). This m is the best, or near it. */
static double lifted_norm(const edge_lifting *l, edge_integrals sum) {
  const double across = l->k.yy * sum.values, m = sqrt(sum.slopes + l->c * sum.values) / sqrt(across);
  return across > 0
             ? sqrt(larger(0, sum.slopes / m - 2 * sum.mixed + m * across + l->c * sum.values / (m + 1)))
             : 0;
}

static double hat_norm(const edge_lifting *l, double from, double length, double height) {
  const area_rule *rule = &l->space->tables->edge.rule;
  edge_integrals sum = {0, 0, 0};
  for (int q = 0; q < rule->count; q++)
    for (int half = 0; half < 2; half++) {
      const double s = rule->point[q].x;
      add_point(l, rule->weight[q] * length / 2, from + length * (half ? 1 - s / 2 : s / 2), s * height,
                (half ? -2 : 2) * height / length, &sum);
    }
  return lifted_norm(l, sum);
}

/* The norm for the polynomial through values at the rule's points of an interval, and whether it vanishes at
 * the ends. */
static bool polynomial_norm(const edge_lifting *l, double from, double length, const double *d,
                            double *norm) {
  const area_rule *rule = &l->space->tables->edge.rule;
  const int count = rule->count;
  double at[MAX_GAUSS][MAX_GAUSS], coefficient[MAX_GAUSS] = {0}, ends[2] = {0, 0};
  for (int q = 0; q < count; q++) {
    legendre(count - 1, 2 * rule->point[q].x - 1, at[q]);
    for (int j = 0; j < count; j++) coefficient[j] += (2 * j + 1) * rule->weight[q] * d[q] * at[q][j];
  }
  edge_integrals sum = {0, 0, 0};
  for (int q = 0; q < count; q++) {
    const double z = 2 * rule->point[q].x - 1;
    double slope = 0;
    for (int j = 1; j < count; j++) slope += coefficient[j] * j * (at[q][j - 1] - z * at[q][j]) / (1 - z * z);
    add_point(l, rule->weight[q] * length, from + length * rule->point[q].x, d[q], 2 * slope / length, &sum);
    ends[q % 2] += coefficient[q];
  }
  *norm = lifted_norm(l, sum);
  return square(fabs(ends[0]) + fabs(ends[1])) <= square(FOLLOWED) * sum.values / length;
}

/* Of d less its chord on an interval. `least` is the depth that a narrow feature may need to be seen. */
static strata_status lift_interval(edge_lifting *l, double from, int depth, int least, double *norm) {
  const area_rule *rule = &l->space->tables->edge.rule;
  const int count = rule->count;
  const double length = ldexp(1, -depth);
  double t[MAX_GAUSS + 3] = {0}, d[MAX_GAUSS + 3], halves[2], largest = 0;
  for (int q = 0; q < count + 3; q++)
    t[q] = from + length * (q < count ? rule->point[q].x : (q - count) / 2.0);
  TRY(sample_misfit(l, count + 3, t, d));
  const double start = d[count], rise = d[count + 2] - start;
  for (int q = 0; q < count + 3; q++) {
    d[q] -= start + rise * (t[q] - from) / length;
    largest = larger(largest, fabs(d[q]));
  }
  const bool followed = polynomial_norm(l, from, length, d, norm),
             negligible = tensor_size(l->k) * square(largest) <= l->space->negligible.smooth;
  if (depth == MAX_DEPTH || (depth >= least && (followed || negligible || l->splits[depth]++ >= MAX_SPLITS)))
    return STRATA_OK;
  const double whole = *norm;
  for (int half = 0; half < 2; half++)
    TRY(lift_interval(l, from + half * length / 2, depth + 1, least, &halves[half]));
  const double split = hat_norm(l, from, length, d[count + 1]) + hypot(halves[0], halves[1]);

  /* The split costs a factor of up to 3 where the halves have shown nothing new. */
  *norm = followed && split < 3 * whole ? whole : split;
  return STRATA_OK;
}

static strata_status bound_coefficients(edge_lifting *l, int side) {
  const triangle t = leaf_triangle(&l->space->leaves, side / 3);
  const affine_map map =
      affine_of(t.corner[side % 3], t.corner[next3(side % 3)], t.corner[previous3(side % 3)]);
  leaf_coefficients at;
  TRY(sample_leaf(l->space, &t, &map, &at, l->error));
  const tensor shape = scaled(1 / tensor_size(at.k[0]), at.k[0]);
  double most = 0;
  for (int q = 0; q < l->space->tables->area.rule.count; q++) {
    most = larger(most, ratio_range(at.k[q], shape).y);
    l->c = larger(l->c, at.c[q]);
  }
  l->k = scaled(most, shape);
  return STRATA_OK;
}

static double value_on(const lifting_job *job, int side, int j) {
  return job->u[leaf_nodes(&job->space->leaves, side / 3)[edge_node(job->space->degree, side % 3, j)]];
}

/* Ig at node j of a side, up to a constant. */
static double given_at(const lifting_job *job, const boundary_condition *condition, int side, int j) {
  const joint *at = &job->space->sides[side];
  return value_on(job, side, j) -
         (condition->kind == PERIODIC
              ? at->sign * value_on(job, at->other, at->along ? j : job->space->degree - j)
              : 0);
}

/* Adds the norm of lifting the data of the side `source`, under that condition, from `side` into its leaf. */
static strata_status lift_side(const lifting_job *job, int side, int source,
                               const boundary_condition *condition, double *sum, strata_error *error) {
  const broken_space *space = job->space;
  const weak_form *form = space->d->form;
  const int p = space->degree;
  edge_lifting l = {space, leaf_edge(form, &space->leaves, source / 3, source % 3), .error = error};
  l.edge.condition = condition;
  if (!data_vary(form, &l.edge)) return STRATA_OK;
  const bool reversed = source != side && !space->sides[side].along;
  if (reversed) l.edge = (boundary_edge){condition, l.edge.root, l.edge.root_edge, l.edge.to, l.edge.from};
  double g[MAX_EDGE_MODES] = {0}, norm;
  TRY(edge_values(form, &l.edge, 1, (double[]){0}, g, error));
  l.level = g[0];
  for (int j = 0; j <= p; j++) g[j] = given_at(job, condition, source, reversed ? p - j : j);
  for (int j = p; j >= 0; j--) g[j] -= g[0];
  product(p + 1, p + 1, space->tables->trace, g, l.interpolant);
  TRY(bound_coefficients(&l, side));
  TRY(lift_interval(&l, 0, 0, edge_depth(form, &l.edge), &norm));
  *sum += norm;
  return STRATA_OK;
}

/* A periodic jump is lifted on the side that follows, unless that is held. */
static strata_status lift_edges(const lifting_job *job, int leaf, double *sum, strata_error *error) {
  const broken_space *space = job->space;
  const weak_form *form = space->d->form;
  for (int side = 3 * leaf; side < 3 * leaf + 3; side++) {
    const boundary_edge edge = leaf_edge(form, &space->leaves, leaf, side % 3);
    const joint *j = &space->sides[side];
    if (!edge.condition || j->contact) continue;
    const boundary_condition *beyond = j->other < 0 ? NULL : region_of(space, j->other / 3);
    const bool periodic = edge.condition->kind == PERIODIC,
               follows = label_of(form->start, 3 * edge.root + edge.root_edge)->follows != LEADS;
    if (beyond) TRY(lift_side(job, side, j->other, beyond, sum, error));
    if (periodic ? follows || beyond : j->held && !beyond)
      TRY(lift_side(job, side, periodic && !follows ? j->other : side, edge.condition, sum, error));
  }
  return STRATA_OK;
}

/* ---- In a region ---- */

/* g - Ig at reference points of a leaf. */
static strata_status region_misfit(const lifting_job *job, int leaf, int count, const vec2 *points, double *d,
                                   strata_error *error) {
  const broken_space *space = job->space;
  const layout *l = space->leaves.layout;
  const int n = triangle_size(l->degree);
  const affine_map map = leaf_map(&space->leaves, leaf);
  double x[1 + MAX_RULE] = {map.origin.x}, y[1 + MAX_RULE] = {map.origin.y},
               g[BOUNDARY_RESULTS * (1 + MAX_RULE)], u[MAX_NODES] = {0};
  affine_points(&map, count, points, x + 1, y + 1);
  leaf_values(&space->leaves, leaf, job->u, u);
  TRY(form_sample(space->d->form, &region_of(space, leaf)->data,
                  &(evaluation_points){1, 1 + count, x, y, &space->leaves.at[leaf].root, NULL}, g, error));
  for (int q = 0; q < count; q++) {
    basis_values at;
    nodal_basis(l, points[q], &at);
    d[q] = g[1 + q] - g[0];
    for (int i = 1; i < n; i++) d[q] -= at.value[i] * (u[i] - u[0]);
  }
  return STRATA_OK;
}

/* What a Robin term or a contact on its edge adds to the energy. */
static strata_status add_region_edge(const lifting_job *job, int side, double *energy, strata_error *error) {
  const broken_space *space = job->space;
  const boundary_edge edge = leaf_edge(space->d->form, &space->leaves, side / 3, side % 3);
  const area_rule *rule = &space->tables->edge.rule;
  const bool contact = space->sides[side].contact;
  if (!edge.condition || !(contact || edge.condition->robin)) return STRATA_OK;
  vec2 points[MAX_GAUSS] = {0};
  double t[MAX_GAUSS] = {0}, d[MAX_GAUSS], data[BOUNDARY_RESULTS * MAX_GAUSS];
  for (int q = 0; q < rule->count; q++) points[q] = along_edge(side % 3, t[q] = rule->point[q].x);
  TRY(region_misfit(job, side / 3, rule->count, points, d, error));
  TRY(edge_values(space->d->form, &edge, rule->count, t, data, error));
  for (int q = 0; q < rule->count; q++)
    *energy += rule->weight[q] * distance(edge.from, edge.to) * square(d[q]) *
               (contact ? 2 * data[q] : fabs(data[BOUNDARY_ALPHA * rule->count + q]));
  return STRATA_OK;
}

static strata_status lift_region(const lifting_job *job, int leaf, double *norm, strata_error *error) {
  const broken_space *space = job->space;
  static const vec2 SHIFTS[5] = {{0, 0}, {STEP, 0}, {-STEP, 0}, {0, STEP}, {0, -STEP}};
  const area_rule *rule = &space->tables->area.rule;
  const triangle t = leaf_triangle(&space->leaves, leaf);
  double d[5][MAX_RULE], energy = 0;
  leaf_coefficients at;
  TRY(sample_leaf(space, &t, (affine_map[]){triangle_map(&t)}, &at, error));
  for (int i = 0; i < 5; i++) {
    vec2 points[MAX_RULE] = {0};
    for (int q = 0; q < rule->count; q++) points[q] = plus(rule->point[q], SHIFTS[i]);
    TRY(region_misfit(job, leaf, rule->count, points, d[i], error));
  }
  for (int q = 0; q < rule->count; q++) {
    const vec2 gradient = times(0.5 / STEP, (vec2){d[1][q] - d[2][q], d[3][q] - d[4][q]});
    energy += rule->weight[q] * (inner(gradient, applied(at.k[q], gradient)) + at.c[q] * square(d[0][q]));
  }
  for (int e = 0; e < 3; e++) TRY(add_region_edge(job, 3 * leaf + e, &energy, error));
  *norm = sqrt(energy);
  return STRATA_OK;
}

static strata_status lift_piece(void *context, piece leaves, strata_error *error) {
  const lifting_job *job = context;
  for (int k = leaves.begin; k < leaves.end; k++) {
    const boundary_condition *region = region_of(job->space, k);
    job->norms[k] = 0;
    if (region && varies(&region->data)) TRY(lift_region(job, k, &job->norms[k], error));
    if (!region && job->space->leaves.at[k].tags) TRY(lift_edges(job, k, &job->norms[k], error));
  }
  return STRATA_OK;
}

strata_status lift_data(const broken_space *space, const double *u, double *norms, strata_error *error) {
  return parallel_for(space->threads, space->leaves.count, GRAIN, lift_piece, &(lifting_job){space, u, norms},
                      error);
}
