#include "result/flux_array.h"

#include "fem/poles.h"
#include "form/evaluate.h"

enum { BATCH_POINTS = 768 };

/* K at a node over its least in the cell. */
static const double MAY_BE_POLE = 100;

typedef struct {
  const snapshot_builder *b;
  const int *cells;
  double *flux; /* while summing, in the core's coordinates */
  int *count;   /* of the terms of each sum */
  double dx[MAX_NODES * MAX_NODES],
      dy[MAX_NODES * MAX_NODES]; /* nodal values -> reference slopes at the nodes */
} averaging;

static void tabulate_slopes(averaging *job, const layout *l) {
  const int n = triangle_size(l->degree);
  for (int i = 0; i < n; i++) {
    basis_values at;
    nodal_basis(l, l->reference[i], &at);
    for (int j = 0; j < n; j++) {
      job->dx[j * n + i] = at.dx[j];
      job->dy[j * n + i] = at.dy[j];
    }
  }
}

/* Samples the coefficients once for each cell if they are constant on it, else just inside each node. */
static strata_status sample(const snapshot_builder *b, int first, int count, int each, double *k) {
  double x[BATCH_POINTS], y[BATCH_POINTS];
  int roots[BATCH_POINTS];
  for (int c = 0; c < count; c++) {
    roots[c] = b->leaves.at[first + c].root;
    const affine_map f = leaf_map(&b->leaves, first + c);
    for (int i = 0; i < each; i++) {
      const vec2 point = affine_point(&f, just_inside(b->leaves.layout->reference[i]));
      x[c * each + i] = point.x;
      y[c * each + i] = point.y;
    }
  }
  return form_evaluate(&b->form, &b->form.coefficients.code,
                       &(evaluation_points){count, each, x, y, roots, NULL}, k);
}

/* From the gradient in the chart, and entry i of the coefficients. */
KERNEL vec3 flux_at(const leaf_mesh *leaves, location where, vec2 slope, const double *k, int stride, int i) {
  const int root = leaves->at[where.leaf].root;
  vec3 gradient = lifted(slope);
  if (RARELY(leaves->geometry->start->plane.surface || is_curved(leaves->geometry, root))) {
    const affine_map f = leaf_map(leaves, where.leaf);
    const mapped_point m =
        geometry_map(leaves->geometry, root, affine_point(&f, just_inside(where.reference)));
    gradient = mapped_gradient(&m, slope);
  }
  const vec2 flow = times_diffusion(k, stride, i, flattened(gradient));
  return (vec3){-flow.x, -flow.y, -k[K_XX * stride + i] * gradient.z};
}

/* At a pole of K, replaces the flux by the straight line through two values further inside. */
static strata_status extrapolate_to_pole(const snapshot_builder *b, location node, vec3 *flux) {
  const affine_map f = leaf_map(&b->leaves, node.leaf);
  vec3 inside[2];
  bool pole;
  TRY(is_pole(&b->form, &b->leaves, node, &pole));
  for (int i = 0; pole && i < 2; i++) {
    const location where = {node.leaf, between(node.reference, CENTROID, (i + 1) * CLEAR_OF_POLE)};
    const vec2 point = affine_point(&f, where.reference);
    double k[COEFFICIENTS];
    TRY(form_evaluate(&b->form, &b->form.coefficients.code,
                      &(evaluation_points){1, 1, &point.x, &point.y, &b->leaves.at[node.leaf].root, NULL},
                      k));
    inside[i] = flux_at(&b->leaves, where, slope_at(&b->leaves, b->u, where), k, 1, 0);
  }
  if (pole) *flux = between3(inside[1], inside[0], 2);
  return STRATA_OK;
}

KERNEL strata_status add_cell(int p, const averaging *job, int cell, const double *k, int stride, int step) {
  const leaf_mesh *leaves = &job->b->leaves;
  const int n = triangle_size(p), *nodes = leaves->nodes + (ptrdiff_t)cell * n;
  const affine_map f = leaf_map(leaves, cell);
  double u[MAX_NODES], dx[MAX_NODES], dy[MAX_NODES], least = k[0];
  for (int i = 0; i < n; i++) u[i] = job->b->u[nodes[i]] - job->b->u[nodes[0]];
  for (int i = 1; step && i < n; i++) least = smaller(least, k[i]);
  product(n, n, job->dx, u, dx);
  product(n, n, job->dy, u, dy);
  for (int i = 0; i < n; i++) {
    const location node = {cell, leaves->layout->reference[i]};
    vec3 flux = flux_at(leaves, node, affine_gradient(&f, (vec2){dx[i], dy[i]}), k, stride, i * step);
    if (RARELY(step && k[i] > MAY_BE_POLE * least)) TRY(extrapolate_to_pole(job->b, node, &flux));
    const ptrdiff_t point = job->cells[(ptrdiff_t)cell * n + i];
    for (int c = 0; c < 3; c++) job->flux[3 * point + c] += component_of(flux, c);
    job->count[point]++;
  }
  return STRATA_OK;
}

KERNEL strata_status add_cells(int p, const averaging *job) {
  const snapshot_builder *b = job->b;
  const int each = varies(&b->form.coefficients) ? triangle_size(p) : 1, batch = BATCH_POINTS / each;
  double k[COEFFICIENTS * BATCH_POINTS];
  for (int first = 0; first < b->out->cell_count; first += batch) {
    const int count = min_int(batch, b->out->cell_count - first);
    TRY(sample(b, first, count, each, k));
    for (int c = 0; c < count; c++) TRY(add_cell(p, job, first + c, k + c * each, count * each, each > 1));
  }
  return STRATA_OK;
}

VECTORIZED strata_status sum_over_cells(const averaging *job) {
  return BY_DEGREE(job->b->out->degree, add_cells, job);
}

strata_status add_flux_array(const snapshot_builder *b) {
  SCOPED int *count = NULL;
  TRY(ALLOCATE(count, b->out->point_count));
  averaging job = {b, b->out->cells ? b->out->cells : b->leaves.nodes, .count = count};
  TRY(add_array(b, "flux", STRATA_ON_POINTS, STRATA_DOUBLE, 3, &job.flux));
  tabulate_slopes(&job, b->leaves.layout);
  TRY(sum_over_cells(&job));
  for (ptrdiff_t i = 0; i < b->out->point_count; i++)
    users_vector(&b->run->start.plane, times3(1.0 / count[i], vec3_of(job.flux + 3 * i)), job.flux + 3 * i);
  return STRATA_OK;
}
