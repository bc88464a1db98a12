#include "hp/function.h"

strata_status function_init(hp_function *f, int count, const uint8_t *degree) {
  function_free(f);
  f->count = count;
  TRY(ALLOCATE(f->degree, count));
  TRY(ALLOCATE(f->first, (ptrdiff_t)count + 1));
  for (int k = 0; k < count; k++) {
    f->highest = max_int(f->highest, f->degree[k] = degree[k]);
    f->first[k + 1] = f->first[k] + triangle_size(degree[k]);
  }
  return ALLOCATE(f->coefficients, f->first[count]);
}

strata_status function_copy(hp_function *copy, const hp_function *f) {
  TRY(function_init(copy, f->count, f->degree));
  memcpy(copy->coefficients, f->coefficients, (size_t)f->first[f->count] * sizeof *f->coefficients);
  return STRATA_OK;
}

void function_free(hp_function *f) {
  free(f->degree);
  free(f->first);
  free(f->coefficients);
  *f = (hp_function){0};
}

double function_at(const hp_function *f, location where, vec2 *slope) {
  const int p = f->degree[where.leaf], n = triangle_size(p);
  const double *c = coefficients_of(f, where.leaf);
  shape_values at;
  shapes_at(p, where.reference, &at);
  if (slope) *slope = (vec2){dot(n, at.dx, c), dot(n, at.dy, c)};
  return c[0] + dot(n - 1, at.value + 1, c + 1);
}

/* ---- Nodes. Each has its value from the last leaf that it is in. ---- */

static strata_status tabulate_at_nodes(const layout *l, double **matrix) {
  const int n = triangle_size(l->degree);
  TRY(ALLOCATE(*matrix, n * n));
  for (int i = 0; i < n; i++) {
    shape_values at;
    shapes_at(l->degree, l->reference[i], &at);
    for (int j = 0; j < n; j++) (*matrix)[j * n + i] = at.value[j];
  }
  return STRATA_OK;
}

VECTORIZED void evaluate_leaves(const hp_function *f, const leaf_mesh *raised, const double *at_nodes,
                                double *values) {
  const int n = triangle_size(raised->layout->degree);
  for (int k = 0; k < f->count; k++) {
    const double *c = coefficients_of(f, k);
    double change[MAX_NODES];
    product(n, triangle_size(f->degree[k]) - 1, at_nodes + n, c + 1, change);
    for (int i = 0; i < n; i++) values[leaf_nodes(raised, k)[i]] = c[0] + change[i];
  }
}

strata_status function_to_nodes(const hp_function *f, const leaf_mesh *raised, double *values) {
  SCOPED double *at_nodes = NULL;
  TRY(tabulate_at_nodes(raised->layout, &at_nodes));
  evaluate_leaves(f, raised, at_nodes, values);
  return STRATA_OK;
}

strata_status load_from_nodes(hp_function *load, const leaf_mesh *raised, const double *values) {
  const int n = triangle_size(raised->layout->degree);
  SCOPED double *at_nodes = NULL;
  SCOPED bool *taken = NULL;
  TRY(tabulate_at_nodes(raised->layout, &at_nodes));
  TRY(ALLOCATE(taken, raised->node_count));
  for (int k = load->count - 1; k >= 0; k--) {
    double own[MAX_NODES] = {0};
    for (int i = 0; i < n; i++) {
      const int node = leaf_nodes(raised, k)[i];
      own[i] = taken[node] ? 0 : values[node];
      taken[node] = true;
    }
    for (int j = 0; j < triangle_size(load->degree[k]); j++)
      coefficients_of(load, k)[j] = dot(n, at_nodes + j * n, own);
  }
  return STRATA_OK;
}

static void fit_nodal_edge(const layout *l, int edge, const double *values, double *coefficients) {
  const int p = l->degree;
  double rest[MAX_GAUSS], modes[MAX_DEGREE];
  line_rule line;
  gauss_rule(&line, p);
  for (int q = 0; q < p; q++) {
    basis_values at;
    nodal_basis(l, along_edge(edge, line.point[q]), &at);
    rest[q] = -line.point[q] * (values[next3(edge)] - values[edge]);
    for (int j = 1; j <= p; j++)
      rest[q] += at.value[edge_node(p, edge, j)] * (values[edge_node(p, edge, j)] - values[edge]);
  }
  fit_edge_modes(p, &line, rest, modes);
  for (int k = 2; k <= p; k++) coefficients[edge_shape(edge, k)] = modes[k - 2];
}

void extend_from_edges(const layout *l, const bool given[3], double *values) {
  const int n = triangle_size(l->degree), degree = given[0] || given[1] || given[2] ? l->degree : 1;
  double coefficients[MAX_NODES] = {values[0], values[1] - values[0], values[2] - values[0]};
  for (int e = 0; e < 3; e++)
    if (given[e]) fit_nodal_edge(l, e, values, coefficients);
  for (int i = 3; i < n; i++) {
    const int e = i < 3 * l->degree ? (i - 3) / (l->degree - 1) : -1;
    shape_values at;
    shapes_at(degree, l->reference[i], &at);
    if (e < 0)
      values[i] = dot(triangle_size(degree), at.value, coefficients);
    else if (!given[e]) /* exactly 0 between zeros */
      values[i] = values[e] + (values[next3(e)] - values[e]) * ((i - 3) % (l->degree - 1) + 1) / l->degree;
  }
}

void fields_free(field_list *fields) {
  EACH_ITEM (field, *fields) function_free(field);
  RELEASE(*fields);
}
