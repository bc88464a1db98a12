#include "result/flux_array.h"

#include "form/evaluate.h"

enum { BATCH_POINTS = 768 };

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
  return form_evaluate(&b->run->form, &b->run->form.coefficients.code,
                       &(evaluation_points){count, each, x, y, roots, NULL}, k);
}

KERNEL void add_cell(int p, const averaging *job, int cell, const double *k, int stride, int step) {
  const int n = triangle_size(p), *nodes = job->b->leaves.nodes + (ptrdiff_t)cell * n;
  const geometry *g = job->b->leaves.geometry;
  const int root = job->b->leaves.at[cell].root;
  const affine_map f = leaf_map(&job->b->leaves, cell);
  double u[MAX_NODES], dx[MAX_NODES], dy[MAX_NODES];
  for (int i = 0; i < n; i++) u[i] = job->b->phase->u[nodes[i]] - job->b->phase->u[nodes[0]];
  product(n, n, job->dx, u, dx);
  product(n, n, job->dy, u, dy);
  for (int i = 0; i < n; i++) {
    vec3 gradient = lifted(affine_gradient(&f, (vec2){dx[i], dy[i]}));
    if (RARELY(g->start->plane.surface || is_curved(g, root))) {
      const mapped_point m =
          geometry_map(g, root, affine_point(&f, just_inside(job->b->leaves.layout->reference[i])));
      gradient = mapped_gradient(&m, flattened(gradient));
    }
    const vec2 flow = times_diffusion(k, stride, i * step, flattened(gradient));
    const ptrdiff_t point = job->cells[(ptrdiff_t)cell * n + i];
    job->flux[3 * point] -= flow.x;
    job->flux[3 * point + 1] -= flow.y;
    job->flux[3 * point + 2] -= k[K_XX * stride + i * step] * gradient.z;
    job->count[point]++;
  }
}

KERNEL strata_status add_cells(int p, const averaging *job) {
  const snapshot_builder *b = job->b;
  const int each = varies(&b->run->form.coefficients) ? triangle_size(p) : 1, batch = BATCH_POINTS / each;
  double k[COEFFICIENTS * BATCH_POINTS];
  for (int first = 0; first < b->out->cell_count; first += batch) {
    const int count = min_int(batch, b->out->cell_count - first);
    TRY(sample(b, first, count, each, k));
    for (int c = 0; c < count; c++) add_cell(p, job, first + c, k + c * each, count * each, each > 1);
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
