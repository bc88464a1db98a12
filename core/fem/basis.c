#include "fem/basis.h"

/* A curved triangle is large if fewer than this many like it would fill the domain. */
enum { LARGE_TRIANGLES = 512, FINEST_RULE = 18 };

void nodal_basis(const layout *l, vec2 reference, basis_values *at) {
  const int p = l->degree;
  const double lambda[3] = {1 - reference.x - reference.y, reference.x, reference.y};
  lagrange_factors f[3];
  for (int c = 0; c < 3; c++) factors_at(p, lambda[c], &f[c]);
  for (int node = 0; node < triangle_size(p); node++) {
    const int i = l->lattice[node][0] / 2, j = l->lattice[node][1] / 2, k = l->lattice[node][2] / 2;
    const double first = f[0].slope[i] * f[1].value[j] * f[2].value[k];
    at->value[node] = f[0].value[i] * f[1].value[j] * f[2].value[k];
    at->dx[node] = f[0].value[i] * f[1].slope[j] * f[2].value[k] - first;
    at->dy[node] = f[0].value[i] * f[1].value[j] * f[2].slope[k] - first;
  }
}

void hierarchical_basis(const layout *l, vec2 reference, basis_values *at) {
  const int n = triangle_size(l->degree), child = 2 * reference.x + reference.y < 1;
  const affine_map f = affine_child(&IDENTITY, child);
  basis_values fine;
  nodal_basis(l, reference, at);
  nodal_basis(l, affine_inverse(&f, reference), &fine);
  for (int i = n; i < half_size(l->degree); i++) at->value[i] = at->dx[i] = at->dy[i] = 0;
  for (int i = 0; i < n; i++) {
    const int red = l->child_in_half[child][i];
    if (red < n) continue;
    const vec2 gradient = affine_gradient(&f, (vec2){fine.dx[i], fine.dy[i]});
    at->value[red] = fine.value[i];
    at->dx[red] = gradient.x;
    at->dy[red] = gradient.y;
  }
}

double value_at(const leaf_mesh *leaves, const double *u, location where) {
  double local[MAX_NODES] = {0};
  basis_values at;
  leaf_values(leaves, where.leaf, u, local);
  nodal_basis(leaves->layout, where.reference, &at);
  return dot(triangle_size(leaves->layout->degree), at.value, local);
}

vec2 slope_at(const leaf_mesh *leaves, const double *u, location where) {
  const int n = triangle_size(leaves->layout->degree);
  const affine_map map = leaf_map(leaves, where.leaf);
  double local[MAX_NODES] = {0};
  basis_values at;
  leaf_values(leaves, where.leaf, u, local);
  for (int i = n - 1; i >= 0; i--) local[i] -= local[0];
  nodal_basis(leaves->layout, where.reference, &at);
  return affine_gradient(&map, (vec2){dot(n, at.dx, local), dot(n, at.dy, local)});
}

void integrate_basis(const basis *tables, const geometry *g, const triangle *t, double *integrals) {
  const int n = triangle_size(tables->layout.degree);
  if (!needs_metric(g, t->root)) {
    for (int i = 0; i < n; i++) integrals[i] = t->area * tables->mean[i];
    return;
  }
  const affine_map map = triangle_map(t);
  const bool large = is_curved(g, t->root) && t->area * LARGE_TRIANGLES > g->area;
  const area_rule *rule = large ? &tables->finest_rule : &tables->rule;
  double density[MAX_RULE] = {0};
  for (int q = 0; q < rule->count; q++) {
    const mapped_point m = geometry_map(g, t->root, affine_point(&map, rule->point[q]));
    density[q] = t->area * density_at(g, &m);
  }
  product(n, rule->count, large ? tables->finest_weighted : tables->weighted, density, integrals);
}

static void tabulate_finest_rule(basis *tables) {
  const int n = triangle_size(tables->layout.degree);
  triangle_rule(&tables->finest_rule, max_int(FINEST_RULE, 2 * tables->layout.degree + 2));
  for (int q = 0; q < tables->finest_rule.count; q++) {
    basis_values at;
    nodal_basis(&tables->layout, tables->finest_rule.point[q], &at);
    for (int i = 0; i < n; i++)
      tables->finest_weighted[q * n + i] = tables->finest_rule.weight[q] * at.value[i];
  }
}

VECTORIZED void tabulate_mass(basis *tables, const layout *l) {
  const int n = triangle_size(l->degree);
  for (int q = 0; q < tables->rule.count; q++) {
    basis_values at;
    nodal_basis(l, tables->rule.point[q], &at);
    for (int i = 0; i < n; i++) {
      const double weighted = tables->weighted[q * n + i] = tables->rule.weight[q] * at.value[i];
      tables->mean[i] += weighted;
      for (int j = 0; j < n; j++) tables->mass[j * n + i] += weighted * at.value[j];
    }
  }
}

static void tabulate_child_values(basis *tables, const layout *l, int child) {
  const int n = triangle_size(l->degree), reds = half_red_size(l->degree);
  for (int i = 0; i < n; i++) {
    const int node = l->child_in_half[child][i];
    basis_values at;
    nodal_basis(l, l->reference[node], &at);
    for (int j = 0; j < n; j++) {
      tables->child_values[child][j * n + i] = node < n ? node == j : at.value[j];
      if (node >= n) tables->red_values[j * reds + node - n] = at.value[j];
    }
  }
}

/* From the load to the polynomial, to its values on the child, to the load there. */
VECTORIZED void tabulate_child_load(basis *tables, const layout *l, int child) {
  const int n = triangle_size(l->degree), reds = half_red_size(l->degree);
  for (int j = 0; j < n; j++) {
    double polynomial[MAX_NODES] = {0}, on_child[MAX_NODES], *column = &tables->child_load[child][j * n];
    polynomial[j] = 0.5; /* the child's share of the area */
    solve_eliminated(n, tables->mass, polynomial);
    product(n, n, tables->child_values[child], polynomial, on_child);
    product(n, n, tables->plain_mass, on_child, column);
    for (int i = 0; i < n; i++)
      if (l->child_in_half[child][i] >= n)
        tables->red_load[j * reds + l->child_in_half[child][i] - n] += column[i];
  }
}

static void tabulate_fine_basis(basis *tables, const layout *l, int child) {
  const affine_map f = affine_child(&IDENTITY, child);
  const int m = half_size(l->degree);
  for (int q = 0; q < tables->rule.count; q++) {
    const int index = child * tables->rule.count + q;
    basis_values at;
    tables->fine_point[index] = affine_point(&f, tables->rule.point[q]);
    hierarchical_basis(l, tables->fine_point[index], &at);
    const double *const parts[3] = {at.value, at.dx, at.dy};
    for (int k = 0; k < 3; k++)
      memcpy(&tables->fine_basis[(3 * index + k) * m], parts[k], (size_t)m * sizeof(double));
  }
}

VECTORIZED void tabulate_integrals(basis *tables) {
  const int n = triangle_size(tables->layout.degree);
  tabulate_mass(tables, &tables->layout);
  tabulate_finest_rule(tables);
  memcpy(tables->plain_mass, tables->mass, (size_t)(n * n) * sizeof *tables->mass);
  eliminate_large(n, n, tables->mass);
  for (int j = 0; j < n; j++) {
    double *column = tables->to_orthonormal + j * n;
    column[j] = 1;
    substitute_forward(n, n, tables->mass, column);
    for (int i = j; i < n; i++) column[i] *= sqrt(tables->mass[i * n + i]);
  }
  for (int child = 0; child < 2; child++) tabulate_child_values(tables, &tables->layout, child);
}

void basis_prepare(basis *tables, int degree, basis_use use) {
  if (tables->use < FOR_POINTS) {
    layout_init(&tables->layout, degree);
    triangle_rule(&tables->rule, 2 * degree);
    gauss_rule(&tables->line, degree + 2);
  }
  if (tables->use < FOR_INTEGRALS && use >= FOR_INTEGRALS) tabulate_integrals(tables);
  for (int child = 0; child < 2 && tables->use < FOR_BISECTION && use >= FOR_BISECTION; child++) {
    tabulate_child_load(tables, &tables->layout, child);
    tabulate_fine_basis(tables, &tables->layout, child);
  }
  if (use > tables->use) tables->use = use;
}
