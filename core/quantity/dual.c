#include "quantity/dual.h"

#include <float.h>

#include "fem/edge.h"

static const double CONSISTENCY = 3;

strata_status dual_init(dual_solution *dual, const broken_space *space) {
  TRY(ALLOCATE(dual->z, dual->size = space->a->size));
  return ALLOCATE(dual->indicators, space->leaves.count);
}

void dual_free(dual_solution *dual) {
  free(dual->z);
  free(dual->indicators);
}

static strata_status assemble(const survey *sv, const residual *load, const broken_function *w, double *b,
                              const double *zeros, strata_error *error) {
  const broken_space *space = sv->space;
  residual_at_nodes(space, load, b);
  if (!w->values) return STRATA_OK;
  SCOPED_BY(residual_free) residual action = {0};
  SCOPED double *more = NULL;
  TRY(residual_init(&action, space));
  TRY(ALLOCATE(more, space->a->size));
  TRY(subtract_action(space, zeros, w, &action, error));
  residual_at_nodes(space, &action, more);
  for (int i = 0; i < space->a->size; i++) b[i] += more[i];
  return STRATA_OK;
}

/* A first, rough solve tells the size of z, which it sets. The second goes well below the error that z can be
 * expected to have. */
static strata_status solve(const survey *sv, double *b, double *z, double *size, strata_error *error) {
  const int count = sv->space->a->size;
  const double share = larger(1e-13, smaller(1e-3 * sv->relative_error / sqrt(count), 1e-5));
  bool loaded = false;
  for (int i = 0; i < count; i++) loaded |= b[i] != 0 && !sv->space->a->fixed[i];
  *size = 0;
  for (int round = 0; round < 2 && loaded; round++) {
    TRY(solve_aside(sv->view, b, z, round ? share * *size : DBL_MAX, 16 * DBL_EPSILON * *size, error));
    *size = sqrt(fabs(dot(count, b, z)));
  }
  return STRATA_OK;
}

/* Where given values jump at a vertex, u_h has one of them there, and is off by that much along the edges of
 * the other. */
static strata_status add_jump_errors(const survey *sv, const residual *r, double *shares,
                                     strata_error *error) {
  const broken_space *space = sv->space;
  for (int side = 0; side < 3 * space->leaves.count; side++) {
    if (!space->sides[side].held) continue;
    const boundary_edge edge = leaf_edge(sv->form, &space->leaves, side / 3, side % 3);
    const double *flux = moments_of(space, r, side / 3) + edge_moments(space->degree, side % 3);
    double g[2 * BOUNDARY_RESULTS];
    if (!is_dirichlet(&edge)) continue;
    TRY(edge_values(sv->form, &edge, 2, (double[]){0, 1}, g, error));
    for (int end = 0; end < 2; end++)
      shares[side / 3] += fabs(g[end] - sv->u[corner_node(space, end_corner(side, end))]) *
                          sqrt(dot(space->degree + 1, flux, flux));
  }
  return STRATA_OK;
}

/* An error in the given values counts by the flux of z through them, which the held sides' moments have. */
static void add_data_errors(const survey *sv, const residual *r, double *shares) {
  const broken_space *space = sv->space;
  const int count = moment_count(space->degree);
  for (int k = 0; k < space->leaves.count; k++) {
    const double *moments = moments_of(space, r, k);
    if (sv->eq->lifted[k] > 0)
      shares[k] += sv->eq->lifted[k] *
                   sqrt(dot(count, moments, moments) / (2 * M_PI * tensor_size(sv->eq->least.of_leaf[k].k)));
  }
}

static double size_of_terms(const survey *sv, const double *z, int leaf) {
  const int *nodes = leaf_nodes(&sv->space->leaves, leaf);
  double sum = 0;
  for (int c = 0; c < 3; c++) sum += fabs(sv->surplus[nodes[c]] * z[nodes[c]]);
  return sum;
}

/* R(z_h) is what the solver and the quadrature of the system have left. It is itself found by quadrature, so
 * it counts several times. The leaves share it by the sizes of its terms at their vertices. */
static void add_consistency_error(const survey *sv, const double *z, double *shares) {
  const int leaves = sv->space->leaves.count;
  const double total = CONSISTENCY * fabs(dot(sv->space->a->size, sv->residual, z));
  double sum = 0;
  if (!(total > 0)) return;
  for (int k = 0; k < leaves; k++) sum += size_of_terms(sv, z, k);
  for (int k = 0; k < leaves; k++)
    shares[k] += total * (sum > 0 ? size_of_terms(sv, z, k) / sum : 1.0 / leaves);
}

/* On a mesh too coarse to have any z_h, the errors of u and z are not local, and their norms are multiplied.
 */
static void add_products(const survey *sv, const double *of_z, bool local, double *shares) {
  const int count = sv->space->leaves.count;
  const double *of_u = sv->eq->indicators, norm_u = sqrt(dot(count, of_u, of_u)),
               norm_z = sqrt(dot(count, of_z, of_z));
  for (int k = 0; k < count && norm_z > 0; k++)
    shares[k] += of_z[k] * (local ? of_u[k] : norm_u * (of_z[k] / norm_z));
}

/* Where W jumps, a node gets the value that is not zero. */
static void lifting_at_nodes(const broken_space *space, const broken_function *w, double *z) {
  const int n = triangle_size(space->degree);
  zero_between(z, 0, space->a->size, sizeof *z);
  for (int k = 0; k < space->leaves.count; k++)
    for (int i = 0; i < n; i++)
      if (w->values[(ptrdiff_t)k * n + i] != 0)
        z[leaf_nodes(&space->leaves, k)[i]] = w->values[(ptrdiff_t)k * n + i];
}

strata_status solve_dual(const survey *sv, residual *load, const broken_function *w, dual_solution *dual,
                         reading *out, strata_error *error) {
  const broken_space *space = sv->space;
  const int count = space->a->size;
  SCOPED double *b = NULL;
  double size, bound;
  TRY(ALLOCATE(b, count));
  TRY(assemble(sv, load, w, b, dual->z, error));
  TRY(solve(sv, b, dual->z, &size, error));
  TRY(subtract_action(space, dual->z, w->values ? w : NULL, load, error));
  add_data_errors(sv, load, out->shares);
  if (sv->data_jump) TRY(add_jump_errors(sv, load, out->shares, error));
  TRY(equilibrate(sv->eq, load, NAN, dual->indicators, &bound));
  add_products(sv, dual->indicators, size > 0, out->shares);
  add_consistency_error(sv, dual->z, out->shares);
  out->noise += sv->rounding * size;
  if (!w->values) return STRATA_OK;
  lifting_at_nodes(space, w, b);
  for (int i = 0; i < count; i++) dual->z[i] -= b[i];
  return STRATA_OK;
}
