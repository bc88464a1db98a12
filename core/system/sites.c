#include "system/sites.h"

#include "linalg/dense_lu.h"

void site_free(site *s) {
  free(s->tests.at);
  free(s->trials.at);
  free(s->products.at);
}

strata_status site_tabulate(site *s, int degree) {
  s->degree = degree;
  const int n = shape_count(s), rows = PARTS * s->count;
  TRY(RESIZE(s->tests, n * rows));
  TRY(RESIZE(s->trials, n * rows));
  for (int q = 0; q < s->count; q++) {
    shape_values at;
    shapes_at(degree, s->point[q], &at);
    at.value[0] = 1 - s->point[q].x - s->point[q].y;
    at.dx[0] = at.dy[0] = -1;
    const double *parts[PARTS] = {at.dx, at.dy, at.value};
    for (int part = 0; part < PARTS; part++)
      for (int i = 0, row = part * s->count + q; i < n; i++)
        s->tests.at[row * n + i] = s->trials.at[i * rows + row] = parts[part][i];
  }
  return STRATA_OK;
}

strata_status site_on_part(site *s, const site *rule, const affine_map *part, double share) {
  const affine_map whole = whole_part(rule->edge);
  s->count = rule->count;
  s->edge = rule->edge;
  for (int q = 0; q < s->count; q++) {
    const vec2 along = {inner(minus(rule->point[q], whole.origin), whole.e1) / inner(whole.e1, whole.e1), 0};
    s->point[q] = affine_point(part, s->edge == INSIDE ? rule->point[q] : along);
    s->weight[q] = share * rule->weight[q];
  }
  return site_tabulate(s, rule->degree);
}

strata_status site_at_point(site *s, int degree, int edge, vec2 point) {
  s->count = 1;
  s->edge = edge;
  s->point[0] = point;
  s->weight[0] = 1;
  return site_tabulate(s, degree);
}

void site_tables_free(site_tables *tables) {
  for (int p = 0; p <= MAX_DEGREE; p++) {
    degree_sites *own = tables->of_degree[p];
    if (!own) continue;
    for (int k = 0; k < COUNT_OF(own->rule); k++) site_free(&own->rule[k]);
    site_free(&own->nodes);
    EACH_ITEM (part, own->parts) site_free(part);
    free(own->parts.at);
    free(own->from_nodes.at);
    free(own->upwind[0].at);
    free(own->upwind[1].at);
    free(own);
  }
}

static strata_status tabulate_products(site *s) {
  const int n = shape_count(s), count = s->count;
  TRY(RESIZE(s->products, PARTS * PARTS * n * n));
  for (int k = 0; k < PARTS * PARTS * n; k++) {
    const int test = k / n / PARTS, trial = k / n % PARTS, j = k % n;
    double weighted[MAX_RULE];
    for (int i = 0; trial < test && i < n; i++)
      s->products.at[k * n + i] = s->products.at[((trial * PARTS + test) * n + i) * n + j];
    if (trial < test) continue;
    for (int q = 0; q < count; q++)
      weighted[q] = s->weight[q] * s->trials.at[(j * PARTS + trial) * count + q];
    product(n, count, s->tests.at + test * count * n, weighted, s->products.at + k * n);
  }
  return STRATA_OK;
}

static strata_status tabulate_rules(degree_sites *sites, int degree) {
  area_rule area;
  line_rule line;
  triangle_rule(&area, 2 * degree);
  gauss_rule(&line, degree + 2);
  for (int edge = INSIDE; edge < 3; edge++) {
    site *s = &sites->rule[1 + edge];
    s->edge = edge;
    s->count = edge == INSIDE ? area.count : line.count;
    for (int q = 0; q < s->count; q++) {
      s->point[q] = edge == INSIDE ? area.point[q] : along_edge(edge, line.point[q]);
      s->weight[q] = edge == INSIDE ? area.weight[q] : line.weight[q];
    }
    TRY(site_tabulate(s, degree));
  }
  return STRATA_OK;
}

static strata_status tabulate_nodes(degree_sites *sites, int degree) {
  site *s = &sites->nodes;
  layout l;
  double values[MAX_NODES * MAX_NODES];
  layout_init(&l, degree);
  const int n = s->count = triangle_size(degree);
  s->edge = INSIDE;
  memcpy(s->point, l.reference, (size_t)n * sizeof *s->point);
  TRY(site_tabulate(s, degree));
  for (int j = 0; j < n; j++)
    memcpy(values + j * n, s->trials.at + (j * PARTS + BY_VALUE) * n, (size_t)n * sizeof *values);
  TRY(RESIZE(sites->from_nodes, dense_lu_size(n, n)));
  dense_lu_factor(n, n, false, values, sites->from_nodes.at);
  return STRATA_OK;
}

/* A constant is taken out first, so that it costs no digits. */
void fit_to_nodes(const degree_sites *sites, double *values) {
  const int n = sites->nodes.count;
  const double level = values[0];
  for (int i = 0; i < n; i++) values[i] -= level;
  dense_lu_forward(n, n, sites->from_nodes.at, false, values);
  dense_lu_back(n, n, sites->from_nodes.at, false, values);
  for (int i = 0; i < 3; i++) values[i] += level;
}

/* With the mass matrix M, the integral of w d(PF)/dx is that of F phi' M^-1 (w, dphi/dx). */
static strata_status tabulate_upwind(degree_sites *sites) {
  const site *s = &sites->rule[0];
  const int n = shape_count(s), count = s->count;
  const double *values = s->tests.at + BY_VALUE * count * n;
  double mass[MAX_NODES * MAX_NODES], weighted[MAX_RULE];
  for (int j = 0; j < n; j++) {
    for (int q = 0; q < count; q++) weighted[q] = s->weight[q] * values[q * n + j];
    product(n, count, values, weighted, mass + j * n);
  }
  eliminate_large(n, n, mass);
  for (int along = BY_X; along <= BY_Y; along++) {
    TRY(RESIZE(sites->upwind[along], s->tests.count));
    double *table = sites->upwind[along].at;
    memcpy(table + BY_VALUE * count * n, s->tests.at + along * count * n,
           (size_t)(count * n) * sizeof *table);
    for (int k = 0; k < 2 * n; k++) {
      const int i = k / 2, part = k % 2;
      double moments[MAX_NODES];
      for (int q = 0; q < count; q++) weighted[q] = s->weight[q] * s->tests.at[(along * count + q) * n + i];
      product(n, count, s->tests.at + part * count * n, weighted, moments);
      solve_eliminated(n, mass, moments);
      for (int q = 0; q < count; q++)
        table[(part * count + q) * n + i] = -long_dot(n, values + q * n, moments);
    }
  }
  return STRATA_OK;
}

strata_status prepare_sites(site_tables *tables, int degree, bool constant, bool upwind) {
  if (!tables->of_degree[degree]) {
    TRY(ALLOCATE(tables->of_degree[degree], 1));
    TRY(tabulate_rules(tables->of_degree[degree], degree));
    TRY(tabulate_nodes(tables->of_degree[degree], degree));
  }
  site *rule = &tables->of_degree[degree]->rule[0];
  if (constant && !rule->products.count) TRY(tabulate_products(rule));
  return upwind && !tables->of_degree[degree]->upwind[0].count ? tabulate_upwind(tables->of_degree[degree])
                                                               : STRATA_OK;
}

static affine_map map_of_part(int number) {
  if (number == 1) return IDENTITY;
  const affine_map whole = map_of_part(number / 2);
  return affine_child(&whole, number % 2);
}

strata_status prepare_parts(degree_sites *sites, int depth) {
  const int known = max_int(2, (int)sites->parts.count);
  TRY(EXTEND(sites->parts, max_int(known, 2 << depth)));
  for (int k = known; k < sites->parts.count; k++) {
    const affine_map map = map_of_part(k);
    TRY(site_on_part(&sites->parts.at[k], sites->rule, &map, ldexp(1, -ilogb(k))));
  }
  return STRATA_OK;
}
