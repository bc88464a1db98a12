#include "bound/modes.h"

/* Each edge's outward normal, times its length over the triangle's area. */
static const vec2 NORMALS[3] = {{0, -2}, {2, 2}, {-2, 0}};

static void evaluate_legendre(int degree, int count, const vec2 *points, double *values) {
  for (int q = 0; q < count; q++) {
    double at[MAX_DEGREE + 2];
    legendre(degree, 2 * points[q].x - 1, at);
    for (int j = 0; j <= degree; j++) values[j * count + q] = sqrt(2 * j + 1) * at[j];
  }
}

/* Mode (i, j) is (1 - y)^i P_i((2x + y - 1) / (1 - y)) times Jacobi's P_j^(2i + 1, 0)(2y - 1). */
VECTORIZED void evaluate_dubiner(int degree, int count, const vec2 *points, double *restrict values) {
  double across[2][MAX_RULE], up[2][MAX_RULE];
  for (int q = 0; q < count; q++) across[0][q] = across[1][q] = 1;
  for (int i = 0; i <= degree; i++) {
    double *first = across[i % 2], *next = across[!(i % 2)];
    for (int q = 0; q < count; q++) up[0][q] = up[1][q] = first[q];
    for (int j = 0; i + j <= degree; j++) {
      const double a = 2 * i + 1, k = j + 1, s = 2 * k + a, below = 2 * k * (k + a) * (s - 2),
                   slope = (s - 1) * s * (s - 2) / below, shift = (s - 1) * a * a / below,
                   back = 2 * (k + a - 1) * j * s / below, unit = sqrt(a * (i + j + 1));
      double *out = values + (triangle_size(i + j - 1) + j) * count, *own = up[j % 2], *other = up[!(j % 2)];
      for (int q = 0; q < count; q++) {
        out[q] = unit * own[q];
        other[q] = (slope * (2 * points[q].y - 1) + shift) * own[q] - back * other[q];
      }
    }
    for (int q = 0; q < count; q++)
      next[q] = ((2 * i + 1) * (2 * points[q].x + points[q].y - 1) * first[q] -
                 i * square(1 - points[q].y) * next[q]) *
                (1.0 / (i + 1));
  }
}

void evaluate_modes(const modal_rule *kind, int count, const vec2 *points, double *values) {
  (kind->on_edge ? evaluate_legendre : evaluate_dubiner)(kind->degree + 1, count, points, values);
}

/* The first follows from the eigenvalues k (k + 2) of Legendre's operator on the triangle. The second is
 * Carstensen and Funken's trace identity with Payne and Weinberger's inequality. */
double poincare_constant(const modal_rule *kind, tensor k) {
  const double squared_diameter =
      larger(larger(inverse_square(k, (vec2){1, 0}), inverse_square(k, (vec2){0, 1})),
             inverse_square(k, (vec2){1, -1}));
  return squared_diameter *
         (kind->on_edge ? (1 / M_PI + 1) / M_PI : 1.0 / (4 * (kind->degree + 1) * (kind->degree + 3)));
}

/* ---- The tables ---- */

static void place_area_rule(modal_rule *area, int p, int exactness) {
  *area = (modal_rule){p, false, triangle_size(p), .more_modes = triangle_size(p + 1)};
  triangle_rule(&area->rule, exactness);
  evaluate_modes(area, area->rule.count, area->rule.point, area->values);
}

static void place_rules(modal_tables *tables, int p) {
  modal_rule *edge = &tables->edge;
  line_rule line;
  place_area_rule(&tables->area, p, p < 3 ? 2 * p + 4 : 2 * p + 2);
  place_area_rule(&tables->quick, p, 2 * p + 2);
  edge->degree = p;
  edge->on_edge = true;
  edge->modes = p + 1;
  edge->more_modes = p + 2;
  gauss_rule(&line, edge->rule.count = p + 6);
  for (int q = 0; q < line.count; q++) {
    edge->rule.point[q] = along_edge(0, line.point[q]);
    edge->rule.weight[q] = line.weight[q];
  }
  evaluate_modes(edge, line.count, edge->rule.point, edge->values);
}

/* The mean of mode i times values at the rule's points. */
static double moment_of(const modal_rule *kind, int i, const double *values) {
  double sum = 0;
  for (int q = 0; q < kind->rule.count; q++)
    sum += kind->rule.weight[q] * kind->values[i * kind->rule.count + q] * values[q];
  return sum;
}

/* <lambda phi_i phi_j> for a corner's barycentric coordinate lambda. */
static double hat_entry(const modal_rule *kind, int corner, int i, int j) {
  double values[MAX_RULE];
  for (int q = 0; q < kind->rule.count; q++) {
    const vec2 at = kind->rule.point[q];
    values[q] = (double[]){1 - at.x - at.y, at.x, at.y}[corner] * kind->values[j * kind->rule.count + q];
  }
  return moment_of(kind, i, values);
}

static void tabulate_hats(modal_tables *tables, int p) {
  const int n = triangle_size(p);
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < n * n; i++) tables->hat[c][i] = hat_entry(&tables->area, c, i % n, i / n);
  for (int i = 0; i < (p + 1) * (p + 1); i++)
    tables->ramp[i] = hat_entry(&tables->edge, 0, i % (p + 1), i / (p + 1));

  /* (x, y) times a mode of degree p, less its part of degree p. */
  for (int i = 0; i <= p; i++)
    for (int d = 0; d < 2; d++)
      for (int j = 0; j <= p + 1; j++)
        tables->top[i][d][j] = hat_entry(&tables->area, 1 + d, n + j, n - 1 - i);
}

static void tabulate_nodal_basis(modal_tables *tables, const layout *l) {
  const int p = l->degree, n = triangle_size(p);
  const modal_rule *area = &tables->area, *edge = &tables->edge;
  basis_values at;
  for (int q = 0; q < area->rule.count; q++) {
    nodal_basis(l, area->rule.point[q], &at);
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) {
        const double weight = area->rule.weight[q] * area->values[i * area->rule.count + q];
        tables->to_nodes[i * n + j] = tables->of_nodes[j * n + i] += weight * at.value[j];
        if (i >= triangle_size(p - 1)) continue;
        tables->gradient[2 * j * n + i] += weight * at.dx[j];
        tables->gradient[(2 * j + 1) * n + i] += weight * at.dy[j];
      }
  }
  for (int q = 0; q < edge->rule.count; q++) {
    nodal_basis(l, edge->rule.point[q], &at);
    for (int j = 0; j <= p; j++)
      for (int i = 0; i <= p; i++) {
        const double sum = tables->trace[j * (p + 1) + i] +=
            edge->rule.weight[q] * edge->values[i * edge->rule.count + q] * at.value[edge_node(p, 0, j)];
        for (int e = 0; e < 3; e++) tables->to_nodes[(edge_moments(p, e) + i) * n + edge_node(p, e, j)] = sum;
      }
  }
}

static int degree_of_mode(int i) {
  int degree = 0;
  while (triangle_size(degree) <= i) degree++;
  return degree;
}

/* The moments of <s.grad v> = -<div s v> + sum of <s.N_e v>_e, for s = a mode times a vector. A mode is
 * orthogonal to the gradients of those that have no higher degree, which leaves only integrals on edges. */
static void add_flux_moments(const modal_tables *tables, double traces[3][MAX_MODES * MAX_GAUSS], int mode,
                             vec2 vector, double *moments) {
  const modal_rule *edge = &tables->edge;
  const int p = edge->degree, points = edge->rule.count, lower = triangle_size(degree_of_mode(mode) - 1);
  for (int e = 0; e < 3; e++) {
    const double *own = traces[e] + mode * points, outflow = inner(vector, NORMALS[e]);
    for (int j = 0; j <= p; j++) moments[edge_moments(p, e) + j] += outflow * moment_of(edge, j, own);
    for (int i = 0; i < lower; i++)
      for (int q = 0; q < points; q++)
        moments[i] -= outflow * edge->rule.weight[q] * own[q] * traces[e][i * points + q];
  }
}

static void tabulate_fluxes(modal_tables *tables, int p) {
  const int n = triangle_size(p), m = moment_count(p), points = tables->edge.rule.count;
  double traces[3][MAX_MODES * MAX_GAUSS];
  for (int e = 0; e < 3; e++) {
    vec2 along[MAX_GAUSS] = {0};
    for (int q = 0; q < points; q++) along[q] = along_edge(e, tables->edge.rule.point[q].x);
    evaluate_modes(&tables->area, points, along, traces[e]);
  }
  for (int i = 0; i < 2 * n; i++)
    add_flux_moments(tables, traces, i % n, (vec2){i < n, i >= n}, tables->of_flux + i * m);
  for (int i = 0; i <= p; i++)
    for (int j = 0; j <= p + 1; j++)
      add_flux_moments(tables, traces, n + j, (vec2){tables->top[i][0][j], tables->top[i][1][j]},
                       tables->of_flux + (2 * n + i) * m);
}

void modes_init(modal_tables *tables, const layout *l) {
  place_rules(tables, l->degree);
  tabulate_hats(tables, l->degree);
  tabulate_nodal_basis(tables, l);
  tabulate_fluxes(tables, l->degree);
}
