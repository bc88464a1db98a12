#include "bound/residual.h"

#include "fem/edge.h"

enum { GRAIN = 256, BATCH_POINTS = 400, LARGE_STEP = 3 };

strata_status residual_init(residual *r, const broken_space *space) {
  TRY(ALLOCATE(r->moments, (ptrdiff_t)space->leaves.count * moment_count(space->degree)));
  return ALLOCATE(r->oscillation, space->leaves.count);
}

void residual_free(residual *r) {
  free(r->moments);
  free(r->oscillation);
}

void floors_free(floors *least) {
  free(least->of_leaf);
  free(least->of_side);
}

typedef struct {
  const broken_space *space;
  const double *u;
  residual *r;
  floors *least;               /* NULL for the action alone, which leaves out f and g too */
  const broken_function *less; /* than u; or NULL */
  unsigned obstacles[MAX_PIECES];
} residual_job;

static inline double lifting_at(const residual_job *job, int leaf, int node) {
  return job->less->values[(ptrdiff_t)leaf * triangle_size(job->space->degree) + node];
}

/* One leaf after another. */
typedef struct {
  const residual_job *job;
  projector *pr;
  unsigned obstacles;
  int root; /* that the next two are of, if they are constant on it */
  double coefficients[COEFFICIENTS], f;

  piece batch; /* leaves that have the source at the quick rule's points here already */
  double source[BATCH_POINTS];

  int leaf;
  triangle t;
  affine_map map;
  bool varying, samples_source;
  double u[MAX_NODES], gradient[2 * MAX_NODES]; /* in modes */
  leaf_floor floor;
} worker;

/* |<rest v>| <= this |v|_T, if `rest` has that mean square and is orthogonal to degree p. */
static double oscillation_of(const modal_rule *kind, tensor k, double absorption, double rest) {
  return sqrt(rest * smaller(poincare_constant(kind, k), absorption > 0 ? 1 / absorption : INFINITY));
}

static unsigned trouble_of(const projector *pr) {
  return (pr->unbounded ? UNBOUNDED_DATA : 0) | (pr->rough ? ROUGH_DATA : 0);
}

static double least_absorption(const projector *pr) {
  const samples *s;
  double least = INFINITY;
  for (int i = 0; (s = samples_at(pr, i)); i++)
    for (int q = 0; q < s->count; q++) least = smaller(least, s->k[REACTION * s->count + q]);
  return least;
}

/* ---- Inside a leaf ---- */

VECTORIZED void subtract_operator(const worker *w, samples *out) {
  const int count = out->count, n = triangle_size(w->job->space->degree);
  const double area = affine_area(&w->map);
  double u[MAX_RULE], dx[MAX_RULE], dy[MAX_RULE], *restrict k = out->k, *restrict terms = out->terms;
  product(count, n, out->modes, w->u, u);
  product(count, n, out->modes, w->gradient, dx);
  product(count, n, out->modes, w->gradient + n, dy);
#pragma omp simd
  for (int q = 0; q < count; q++) {
    const tensor own = to_reference(&w->map, tensor_at(k, count, q));
    const vec2 flux = applied(own, (vec2){dx[q], dy[q]});
    k[K_XX * count + q] = own.xx;
    k[K_YY * count + q] = own.yy;
    k[K_XY * count + q] = own.xy;
    terms[SCALAR_TERM * count + q] -= (k[REACTION * count + q] *= area) * u[q];
    terms[FLUX_TERMS * count + q] = flux.x;
    terms[(FLUX_TERMS + 1) * count + q] = flux.y;
  }
}

static strata_status sample_inside(const void *context, const vec2 *points, samples *out,
                                   strata_error *error) {
  const worker *w = context;
  const weak_form *form = w->job->space->d->form;
  double x[MAX_RULE], y[MAX_RULE];
  const evaluation_points where = {1, out->count, x, y, &w->t.root, NULL};
  affine_points(&w->map, out->count, points, x, y);
  const bool batched = points == w->job->space->tables->quick.rule.point && w->leaf < w->batch.end;
  const double *f = batched ? w->source + (w->leaf - w->batch.begin) * out->count : out->terms;
  if (w->samples_source && !batched) TRY(form_sample(form, &form->source, &where, out->terms, error));
  for (int q = 0; q < out->count; q++) out->terms[q] = w->samples_source ? affine_area(&w->map) * f[q] : 0;
  if (!w->varying) return STRATA_OK;
  TRY(form_sample(form, &form->coefficients, &where, out->k, error));
  subtract_operator(w, out);
  return STRATA_OK;
}

VECTORIZED leaf_floor floor_of(const projector *pr) {
  const samples *s;
  tensor mean = {0, 0, 0};
  for (int i = 0; (s = samples_at(pr, i)); i++)
    for (int q = 0; q < s->count; q++) {
      const tensor k = scaled(s->weight[q], tensor_at(s->k, s->count, q));
      mean = (tensor){mean.xx + k.xx, mean.yy + k.yy, mean.xy + k.xy};
    }
  const double size = tensor_size(mean);
  const tensor shape = scaled(1 / size, mean);
  double least = size;
  for (int i = 0; (s = samples_at(pr, i)); i++) {
#pragma omp simd reduction(min : least)
    for (int q = 0; q < s->count; q++)
      least = smaller(least, ratio_range(tensor_at(s->k, s->count, q), shape).x);
  }
  return (leaf_floor){scaled(least, shape), least_absorption(pr), size / least};
}

static strata_status project_inside(worker *w, strata_error *error) {
  const broken_space *space = w->job->space;
  const weak_form *form = space->d->form;
  const integrand in = {&space->tables->area,
                        &space->tables->quick,
                        w->varying ? TERMS : 1,
                        sample_inside,
                        w,
                        form,
                        &w->t,
                        -1,
                        {coefficients_vary(form, w->t.root) ? &form->coefficients : NULL,
                         w->samples_source && varies(&form->source) ? &form->source : NULL},
                        w->floor.k,
                        space->negligible};
  TRY(project(w->pr, &in, error));
  if (w->varying) w->floor = floor_of(w->pr);
  if (w->varying && form->diffusion_may_jump && w->pr->probes >= 0 && w->floor.spread > LARGE_STEP)
    w->obstacles |= STEP_IN_K;
  w->obstacles |= trouble_of(w->pr);
  return STRATA_OK;
}

static strata_status enter_root(worker *w, strata_error *error) {
  const weak_form *form = w->job->space->d->form;
  const vec2 centre = start_centroid(form->start, w->root = w->t.root);
  const evaluation_points where = {1, 1, &centre.x, &centre.y, &w->root, NULL};
  const bool has_source = w->job->least && form->has_source;
  w->varying = varies_in_chart(form, w->root);
  w->samples_source = has_source && source_varies(form, w->root);
  w->f = 0;
  if (has_source && !w->samples_source) TRY(form_sample(form, &form->source, &where, &w->f, error));
  return w->varying ? STRATA_OK : form_sample(form, &form->coefficients, &where, w->coefficients, error);
}

KERNEL strata_status enter_leaf(int p, worker *w, int leaf, strata_error *error) {
  const broken_space *space = w->job->space;
  const int n = triangle_size(p), *nodes = leaf_nodes(&space->leaves, w->leaf = leaf);
  const double level = w->job->u[nodes[0]];
  double change[MAX_NODES];
  const leaf_mesh *leaves = &space->leaves;
  w->t = (triangle){.area = leaf_area(leaves, leaf), leaves->at[leaf].root, leaves->at[leaf].tags};
  for (int c = 0; c < 3; c++) w->t.corner[c] = node_point(leaves, w->t.root, nodes[c]);
  w->map = triangle_map(&w->t);
  if (w->t.root != w->root) TRY(enter_root(w, error));
  for (int i = 0; i < n; i++) change[i] = w->job->u[nodes[i]] - level;
  for (int i = 0; i < n && RARELY(w->job->less); i++) change[i] -= lifting_at(w->job, leaf, i);
  product(2 * n, n, space->tables->gradient, change, w->gradient);
  product(n, n, space->tables->of_nodes, change, w->u);
  w->u[0] += level;
  if (!w->varying)
    w->floor = (leaf_floor){to_reference(&w->map, tensor_at(w->coefficients, 1, 0)),
                            affine_area(&w->map) * w->coefficients[REACTION], 1};
  return STRATA_OK;
}

KERNEL strata_status add_inside(int p, worker *w, double *moments, double *oscillation, strata_error *error) {
  const modal_tables *tables = w->job->space->tables;
  const int n = triangle_size(p), m = moment_count(p);
  double flux[2 * MAX_NODES], outflow[MAX_MOMENTS];
  moments[0] += affine_area(&w->map) * w->f;
  if (w->varying || w->samples_source) {
    TRY(project_inside(w, error));
    for (int i = 0; i < n; i++) moments[i] += w->pr->coefficient[SCALAR_TERM][i];
    *oscillation +=
        oscillation_of(&tables->area, w->floor.k, w->floor.c, w->pr->scalar_rest) + sqrt(w->pr->flux_rest);
  }
  if (w->varying)
    for (int i = 0; i < 2 * n; i++) flux[i] = w->pr->coefficient[FLUX_TERMS + i / n][i % n];
  else
    for (int i = 0; i < n; i++) {
      const vec2 own = applied(w->floor.k, (vec2){w->gradient[i], w->gradient[n + i]});
      flux[i] = own.x;
      flux[n + i] = own.y;
      moments[i] -= w->floor.c * w->u[i];
    }
  product(m, 2 * n, tables->of_flux, flux, outflow);
  for (int i = 0; i < m; i++) moments[i] -= outflow[i];
  return STRATA_OK;
}

/* ---- Along an edge ---- */

typedef struct {
  boundary_edge edge;
  bool with_data;
  const weak_form *form;
  int modes;
  double u[MAX_EDGE_MODES]; /* along a contact, less u on the other side */
} edge_integrand;

static strata_status sample_along(const void *context, const vec2 *points, samples *out,
                                  strata_error *error) {
  const edge_integrand *in = context;
  const int count = out->count;
  const double length = distance(in->edge.from, in->edge.to);
  const bool contact = in->edge.condition->kind == CONTACT;
  double t[MAX_GAUSS] = {0}, u[MAX_GAUSS], data[BOUNDARY_RESULTS * MAX_GAUSS];
  for (int q = 0; q < count; q++) t[q] = points[q].x;
  TRY(edge_values(in->form, &in->edge, count, t, data, error));
  product(count, in->modes, out->modes, in->u, u);
  for (int q = 0; q < count; q++) {
    const double alpha = out->k[REACTION * count + q] =
        length * data[(contact ? BOUNDARY_G : BOUNDARY_ALPHA) * count + q];
    out->terms[q] = (in->with_data && !contact ? length * data[q] : 0) - alpha * u[q];
  }
  return STRATA_OK;
}

static double value_on_side(const residual_job *job, int side, int i) {
  const int node = edge_node(job->space->degree, side % 3, i);
  return job->u[leaf_nodes(&job->space->leaves, side / 3)[node]] -
         (job->less && !job->less->open[side] ? lifting_at(job, side / 3, node) : 0);
}

/* The modes of u along a side, less those on the other side of a contact. */
static void trace_of(const residual_job *job, int side, double *modes) {
  const broken_space *space = job->space;
  const int p = space->degree;
  const joint *j = &space->sides[side];
  double values[MAX_EDGE_MODES] = {0};
  for (int i = 0; i <= p; i++)
    values[i] =
        value_on_side(job, side, i) - (j->contact ? value_on_side(job, j->other, j->along ? i : p - i) : 0);
  const double level = values[0];
  for (int i = 0; i <= p; i++) values[i] -= level;
  product(p + 1, p + 1, space->tables->trace, values, modes);
  modes[0] += level;
}

/* Both sides of a contact take its conductance from the one that follows. */
static strata_status add_edge(worker *w, int e, double *moments, double *oscillation, strata_error *error) {
  const broken_space *space = w->job->space;
  const weak_form *form = space->d->form;
  const int p = space->degree, own = 3 * w->leaf + e;
  const joint *j = &space->sides[own];
  edge_integrand along = {edge_of(form, &w->t, e), w->job->least != NULL, form, p + 1, {0}};
  if (!j->contact && !(is_flux(&along.edge) && (along.with_data || along.edge.condition->robin)))
    return STRATA_OK;
  const bool leads =
      j->contact && label_of(form->start, 3 * w->root + along.edge.root_edge)->follows == LEADS;
  const int side = leads ? j->other : own;
  const triangle t = leaf_triangle(&space->leaves, side / 3);
  along.edge = edge_of(form, &t, side % 3);
  trace_of(w->job, side, along.u);
  const integrand in = {&space->tables->edge,
                        &space->tables->edge,
                        1,
                        sample_along,
                        &along,
                        form,
                        &t,
                        side % 3,
                        {data_vary(form, &along.edge) ? &along.edge.condition->data : NULL},
                        w->floor.k,
                        space->negligible};
  TRY(project(w->pr, &in, error));
  double *inflow = w->pr->coefficient[SCALAR_TERM];
  const double alpha = least_absorption(w->pr);
  if (leads && !j->along) reverse_edge(p, inflow);
  for (int i = 0; i <= p; i++) moments[edge_moments(p, e) + i] += leads ? -inflow[i] : inflow[i];
  *oscillation += oscillation_of(in.kind, w->floor.k, j->contact ? 0 : alpha, w->pr->scalar_rest);
  w->obstacles |= (alpha < 0 ? NEGATIVE_TERM : 0) | trouble_of(w->pr);
  if (w->job->least && w->job->least->of_side) w->job->least->of_side[own] = alpha;
  return STRATA_OK;
}

/* ---- All leaves ---- */

/* If that fails, each leaf samples for itself, and finds out why. */
static void sample_batch(worker *w, int begin, int end) {
  const broken_space *space = w->job->space;
  const area_rule *rule = &space->tables->quick.rule;
  const int count = min_int(end - begin, BATCH_POINTS / rule->count);
  double x[BATCH_POINTS], y[BATCH_POINTS];
  int roots[BATCH_POINTS];
  for (int i = 0; i < count; i++) {
    const affine_map map = leaf_map(&space->leaves, begin + i);
    affine_points(&map, rule->count, rule->point, x + i * rule->count, y + i * rule->count);
    roots[i] = space->leaves.at[begin + i].root;
  }
  const strata_status status =
      form_sample(space->d->form, &space->d->form->source,
                  &(evaluation_points){count, rule->count, x, y, roots, NULL}, w->source, &(strata_error){0});
  w->batch = (piece){begin, status == STRATA_OK ? begin + count : begin, 0};
}

KERNEL strata_status add_leaves(int p, worker *w, piece items, strata_error *error) {
  const residual_job *job = w->job;
  for (int k = items.begin; k < items.end; k++) {
    double *moments = moments_of(job->space, job->r, k), *oscillation = &job->r->oscillation[k];
    if (k >= w->batch.end && job->least && varies(&job->space->d->form->source))
      sample_batch(w, k, items.end);
    TRY(enter_leaf(p, w, k, error));
    TRY(add_inside(p, w, moments, oscillation, error));
    for (int e = 0; e < 3 && w->t.tags; e++) TRY(add_edge(w, e, moments, oscillation, error));
    if (region_of(job->space, k)) *oscillation = 0;
    if (w->floor.c < 0) w->obstacles |= NEGATIVE_TERM;
    if (job->least) job->least->of_leaf[k] = w->floor;
  }
  return STRATA_OK;
}

VECTORIZED strata_status add_piece(void *context, piece items, strata_error *error) {
  residual_job *job = context;
  SCOPED_BY(projector_free) projector pr = {0};
  worker w = {job, &pr, .root = -1};
  TRY(BY_DEGREE(job->space->degree, add_leaves, &w, items, error));
  job->obstacles[items.index] = w.obstacles;
  return STRATA_OK;
}

/* v is one constant all over a conductor, so what flows into it may do so anywhere. */
static strata_status add_inflows(const broken_space *space, residual *r) {
  const weak_form *form = space->d->form;
  SCOPED bool *done = NULL;
  TRY(ALLOCATE(done, form->conditions.count));
  for (int side = 0; side < 3 * space->leaves.count; side++) {
    const leaf *own = &space->leaves.at[side / 3];
    const boundary_condition *region = region_of(space, side / 3),
                             *c = region ? region
                                         : condition_on(form, own->root, tagged_edge(own->tags, side % 3));
    if (!c || c->kind != FLOATING || !space->sides[side].held || done[c - form->conditions.at]) continue;
    done[c - form->conditions.at] = true;
    moments_of(space, r, side / 3)[edge_moments(space->degree, side % 3)] += c->inflow;
  }
  return STRATA_OK;
}

strata_status add_residual(const broken_space *space, const double *u, residual *r, floors *least,
                           strata_error *error) {
  const weak_form *form = space->d->form;
  residual_job job = {space, u, r, .least = least};
  TRY(ALLOCATE(least->of_leaf, space->leaves.count));
  if (form->has_robin || form->has_ties) TRY(ALLOCATE(least->of_side, 3 * (ptrdiff_t)space->leaves.count));
  TRY(parallel_for(space->threads, space->leaves.count, GRAIN, add_piece, &job, error));
  for (int i = 0; i < MAX_PIECES; i++) least->obstacles |= job.obstacles[i];
  return form->has_ties ? add_inflows(space, r) : STRATA_OK;
}

strata_status subtract_action(const broken_space *space, const double *v, const broken_function *w,
                              residual *r, strata_error *error) {
  return parallel_for(space->threads, space->leaves.count, GRAIN, add_piece,
                      &(residual_job){space, v, r, .less = w}, error);
}

strata_status test_residual(const broken_space *space, const double *u, const broken_function *w,
                            double *value, strata_error *error) {
  const int p = space->degree, n = triangle_size(p);
  SCOPED_BY(projector_free) projector pr = {0};
  worker own = {&(residual_job){space, u, .least = &(floors){0}}, &pr, .root = -1};
  *value = 0;
  for (int k = 0; k < space->leaves.count; k++) {
    const double *values = w->values + (ptrdiff_t)k * n;
    if (dot(n, values, values) == 0) continue;
    double moments[MAX_MOMENTS] = {0}, at_nodes[MAX_NODES], oscillation = 0;
    TRY(enter_leaf(p, &own, k, error));
    TRY(add_inside(p, &own, moments, &oscillation, error));
    for (int e = 0; e < 3; e++)
      if (!w->open[3 * k + e]) TRY(add_edge(&own, e, moments, &oscillation, error));
    product(n, moment_count(p), space->tables->to_nodes, moments, at_nodes);
    *value += dot(n, at_nodes, values);
  }
  return STRATA_OK;
}

strata_status sample_coefficients(const broken_space *space, const double *u, int leaf, projector *pr,
                                  strata_error *error) {
  worker w = {&(residual_job){space, u, .least = &(floors){0}}, pr, .root = -1};
  TRY(enter_leaf(space->degree, &w, leaf, error));
  return project_inside(&w, error);
}

KERNEL void scatter(int p, const broken_space *space, const residual *r, double *out) {
  for (int k = 0; k < space->leaves.count; k++) {
    double local[MAX_NODES];
    product(triangle_size(p), moment_count(p), space->tables->to_nodes, moments_of(space, r, k), local);
    for (int i = 0; i < triangle_size(p); i++) out[leaf_nodes(&space->leaves, k)[i]] += local[i];
  }
}

VECTORIZED void scatter_by_degree(const broken_space *space, const residual *r, double *out) {
  BY_DEGREE(space->degree, scatter, space, r, out);
}

void residual_at_nodes(const broken_space *space, const residual *r, double *out) {
  zero_between(out, 0, space->leaves.node_count, sizeof *out);
  scatter_by_degree(space, r, out);
}
