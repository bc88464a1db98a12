/* -K grad u at each node: the mean over the triangles that have the node. */
#include "run/snapshot.h"

enum { BATCH_POINTS = 768 };

typedef struct {
  const exposure *e;
  double *flux; /* while summing: x, y and the count */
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
KERNEL strata_status sample(int p, const exposure *e, int first, int count, int each, double *k) {
  const tree *mesh = e->view.mesh;
  double x[BATCH_POINTS], y[BATCH_POINTS];
  int roots[BATCH_POINTS];
  for (int c = 0; c < count; c++) {
    roots[c] = root_of(mesh, e->leaves.at[first + c]);
    if (each == 1) continue;
    const affine_map f = tree_map(mesh, e->leaves.at[first + c]);
    for (int i = 0; i < triangle_size(p); i++) {
      const vec2 point = affine_point(&f, just_inside(mesh->layout.reference[i]));
      x[c * each + i] = point.x;
      y[c * each + i] = point.y;
    }
  }
  return form_evaluate(e->view.form, &e->view.form->coefficients.code,
                       &(evaluation_points){count, each, x, y, roots, NULL}, k);
}

KERNEL void add_cell(int p, const averaging *job, int cell, const double *k, int stride, int step) {
  const int n = triangle_size(p), *nodes = job->e->out->cells + (ptrdiff_t)cell * n;
  const vec2 *at = job->e->view.mesh->points.at;
  const affine_map f = affine_of(at[nodes[0]], at[nodes[1]], at[nodes[2]]);
  double u[MAX_NODES], dx[MAX_NODES], dy[MAX_NODES];
  for (int i = 0; i < n; i++) u[i] = job->e->view.phase->u[nodes[i]] - job->e->view.phase->u[nodes[0]];
  product(n, n, job->dx, u, dx);
  product(n, n, job->dy, u, dy);
  for (int i = 0; i < n; i++) {
    const vec2 flow = times_diffusion(k, stride, i * step, affine_gradient(&f, (vec2){dx[i], dy[i]}));
    double *sum = job->flux + 3 * (ptrdiff_t)nodes[i];
    sum[0] -= flow.x;
    sum[1] -= flow.y;
    sum[2] += 1;
  }
}

KERNEL strata_status add_cells(int p, const averaging *job) {
  const exposure *e = job->e;
  const int each = varies(&e->view.form->coefficients) ? triangle_size(p) : 1, batch = BATCH_POINTS / each;
  double k[COEFFICIENTS * BATCH_POINTS];
  for (int first = 0; first < e->out->cell_count; first += batch) {
    const int count = min_int(batch, e->out->cell_count - first);
    TRY(sample(p, e, first, count, each, k));
    for (int c = 0; c < count; c++) add_cell(p, job, first + c, k + c * each, count * each, each > 1);
  }
  return STRATA_OK;
}

VECTORIZED strata_status sum_over_cells(const averaging *job) {
  return BY_DEGREE(job->e->out->degree, add_cells, job);
}

strata_status add_flux(const exposure *e) {
  averaging job = {.e = e};
  TRY(add_array(e, "flux", STRATA_ON_POINTS, STRATA_DOUBLE, 3, &job.flux));
  tabulate_slopes(&job, &e->view.mesh->layout);
  TRY(sum_over_cells(&job));
  const plane surface = e->run->start.plane;
  for (double *flux = job.flux; flux < job.flux + 3 * (ptrdiff_t)e->out->point_count; flux += 3) {
    const vec2 mean = times(1 / flux[2], (vec2){flux[0], flux[1]});
    for (int k = 0; k < 3; k++) flux[k] = mean.x * surface.axis[0][k] + mean.y * surface.axis[1][k];
  }
  return STRATA_OK;
}
