#include "hp/reference.h"

/* ---- For all degrees ---- */

/* On the triangle (0, 0), (2, 0), (1, 1), and times the root of the point's weight. */
static vec2 on_half_square(const area_rule *rule, int q, vec2 gradient) {
  return times(sqrt(rule->weight[q]), (vec2){gradient.x / 2, gradient.y - gradient.x / 2});
}

/* Writes n functions' gradients at point q, as columns 2q and 2q + 1 of a matrix with MAX_NODES rows. */
static void put_gradients(const area_rule *rule, int q, const affine_map *part, int n, const double *dx,
                          const double *dy, double *gradients) {
  for (int i = 0; i < n; i++) {
    const vec2 own = {dx[i], dy[i]},
               g = on_half_square(rule, q, (vec2){inner(own, part->e1), inner(own, part->e2)});
    gradients[2 * q * MAX_NODES + i] = g.x;
    gradients[(2 * q + 1) * MAX_NODES + i] = g.y;
  }
}

/* Function j of those gradients against the first n shapes. */
VECTORIZED void test_gradient(const reference_tables *tables, const double *gradients, int j, int n,
                              double *out) {
  double own[2 * MAX_RULE] = {0};
  for (int q = 0; q < 2 * tables->rule.count; q++) own[q] = gradients[q * MAX_NODES + j];
  block_product(n, 2 * tables->rule.count, MAX_NODES, tables->gradients, own, out);
}

/* Its coefficients, if it is a combination of the first n; all but that of the constant. */
VECTORIZED void expand_gradient(const reference_tables *tables, const double *gradients, int j, int n,
                                double *coefficients) {
  double all[MAX_NODES] = {0};
  test_gradient(tables, gradients, j, n, all);
  substitute_forward(MAX_NODES, n, tables->gram, all);
  zero_between(all, n, MAX_NODES, sizeof *all);
  substitute_back(MAX_NODES, n, tables->gram, all);
  memcpy(coefficients, all, (size_t)n * sizeof *all);
}

static void tabulate_gradients(const area_rule *rule, const affine_map *part, double *gradients) {
  for (int q = 0; q < rule->count; q++) {
    shape_values at;
    shapes_at(MAX_DEGREE, affine_point(part, rule->point[q]), &at);
    put_gradients(rule, q, part, MAX_NODES, at.dx, at.dy, gradients);
  }
}

/* With the Gram matrix L D L', the orthonormal coefficients are sqrt(D) L' times those of the shapes. */
VECTORIZED void tabulate_orthonormal(reference_tables *tables) {
  enum { N = MAX_NODES };
  for (int j = 0; j < N; j++) test_gradient(tables, tables->gradients, j, N, tables->gram + j * N);
  eliminate_large(N, N, tables->gram);
  for (int i = 1; i < N; i++)
    for (int j = i; j < N; j++)
      tables->to_orthonormal[j * N + i] =
          (j > i ? tables->gram[i * N + j] : 1) / sqrt(tables->gram[i * N + i]);
}

static strata_status tabulate_child(reference_tables *tables, int child) {
  const affine_map part = affine_child(&IDENTITY, child);
  SCOPED double *gradients = NULL;
  shape_values origin;
  TRY(ALLOCATE(gradients, COUNT_OF(tables->gradients)));
  tabulate_gradients(&tables->rule, &part, gradients);
  shapes_at(MAX_DEGREE, part.origin, &origin);
  for (int j = 0, degree = 1; j < MAX_NODES; j++) {
    double *column = tables->to_child[child] + j * MAX_NODES;
    degree += j == triangle_size(degree);
    expand_gradient(tables, gradients, j, triangle_size(degree), column);
    column[0] = origin.value[j];
  }
  return STRATA_OK;
}

strata_status reference_create(reference_tables **tables) {
  TRY(ALLOCATE(*tables, 1));
  triangle_rule(&(*tables)->rule, 2 * MAX_DEGREE - 2);
  tabulate_gradients(&(*tables)->rule, &IDENTITY, (*tables)->gradients);
  tabulate_orthonormal(*tables);
  TRY(tabulate_child(*tables, 0));
  return tabulate_child(*tables, 1);
}

void reference_destroy(reference_tables *tables) {
  for (int p = 0; tables && p <= MAX_DEGREE; p++) free(tables->of_degree[p]);
  free(tables);
}

void tabulate_from_nodes(const reference_tables *tables, const layout *l, double *matrix) {
  const int n = triangle_size(l->degree);
  double gradients[COUNT_OF(tables->gradients)] = {0};
  for (int q = 0; q < tables->rule.count; q++) {
    basis_values at;
    nodal_basis(l, tables->rule.point[q], &at);
    put_gradients(&tables->rule, q, &IDENTITY, n, at.dx, at.dy, gradients);
  }
  for (int j = 0; j < n; j++) expand_gradient(tables, gradients, j, n, matrix + j * n);
  matrix[0] = 1;
}

/* ---- For one degree ---- */

static void order_shapes(int p, uint8_t *order) {
  for (int k = 3; k <= p + 1; k++)
    for (int i = triangle_size(k - 1) + 3; i < triangle_size(k); i++) *order++ = (uint8_t)i;
  for (int e = 0; e < 3; e++) *order++ = (uint8_t)edge_shape(e, p + 1);
  for (int e = 0; e < 3; e++)
    for (int k = 2; k <= p; k++) *order++ = (uint8_t)edge_shape(e, k);
  memcpy(order, (uint8_t[]){1, 2, 0}, 3);
}

static void tabulate_shapes(degree_tables *tables, int p) {
  const int n = element_shapes(p), count = tables->rule.count;
  for (int q = 0; q < count; q++) {
    shape_values at;
    shapes_at(p + 1, tables->rule.point[q], &at);
    for (int i = 0; i < n; i++) {
      tables->at_points[q * n + i] = at.dx[tables->order[i]];
      tables->at_points[(count + q) * n + i] = at.dy[tables->order[i]];
      tables->at_points[(2 * count + q) * n + i] = at.value[tables->order[i]];
      tables->mean[i] += tables->rule.weight[q] * at.value[i];
    }
  }
}

/* The load of a shape is that of its projection on degree p, so each row has the nodal values of that. */
VECTORIZED void tabulate_nodal_load(degree_tables *tables, int p) {
  const int n = triangle_size(p), all = element_shapes(p);
  double projections[MAX_DEGREE + 2][MAX_NODES] = {{0}};
  shape_values at;
  for (int q = 0; q < tables->rule.count; q++) {
    basis_values nodal;
    nodal_basis(&tables->nodal.layout, tables->rule.point[q], &nodal);
    shapes_at(p + 1, tables->rule.point[q], &at);
    for (int i = n; i < all; i++)
      for (int j = 0; j < n; j++)
        projections[i - n][j] += tables->rule.weight[q] * at.value[i] * nodal.value[j];
  }
  for (int i = n; i < all; i++) solve_eliminated(n, tables->nodal.mass, projections[i - n]);
  for (int j = 0; j < n; j++) {
    shapes_at(p, tables->nodal.layout.reference[j], &at);
    for (int i = 0; i < all; i++)
      tables->of_nodal_load[j * all + i] = i < n ? at.value[i] : projections[i - n][j];
  }
}

strata_status reference_prepare(reference_tables *tables, int degree, basis_use use) {
  if (!tables->of_degree[degree]) {
    TRY(ALLOCATE(tables->of_degree[degree], 1));
    order_shapes(degree, tables->of_degree[degree]->order);
    triangle_rule(&tables->of_degree[degree]->rule, 2 * degree + 2);
    tabulate_shapes(tables->of_degree[degree], degree);
  }
  degree_tables *own = tables->of_degree[degree];
  const bool adds_loads = own->nodal.use < FOR_INTEGRALS && use >= FOR_INTEGRALS;
  basis_prepare(&own->nodal, degree, use);
  if (adds_loads) tabulate_nodal_load(own, degree);
  return STRATA_OK;
}

void integrate_shapes(const degree_tables *tables, const geometry *g, const triangle *t, double *integrals) {
  const int p = tables->nodal.layout.degree;
  double nodal[MAX_NODES];
  if (!needs_metric(g, t->root)) {
    for (int i = 0; i < element_shapes(p); i++) integrals[i] = t->area * tables->mean[i];
    return;
  }
  integrate_basis(&tables->nodal, g, t, nodal);
  product(element_shapes(p), triangle_size(p), tables->of_nodal_load, nodal, integrals);
}
