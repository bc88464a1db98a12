#include "fem/sampled.h"

/* The gradient and the value of function i, on a part of the reference triangle. */
static void parts_of(const basis_values *at, int i, const affine_map *part, quad *parts) {
  const vec2 gradient = affine_gradient(part, (vec2){at->dx[i], at->dy[i]});
  *parts = (quad){gradient.x, gradient.y, at->value[i], 0};
}

static void tabulate_points(sampled_tables *sampled, const basis *tables) {
  const int n = triangle_size(tables->layout.degree), count = tables->rule.count;
  for (int q = 0; q < count; q++) {
    basis_values at;
    nodal_basis(&tables->layout, tables->rule.point[q], &at);
    for (int i = 0; i < n; i++) {
      quad parts;
      parts_of(&at, i, &IDENTITY, &parts);
      sampled->from_points[i * count + q] = tables->rule.weight[q] * parts;
      if (i > 0) sampled->to_points[(i - 1) * count + q] = parts;
    }
    sampled->to_points[(n - 1) * count + q][OF_VALUE] = 1;
  }
}

/* The projection at a point, as a factor on the value at each of the rule's. */
static void project_to(const basis *tables, vec2 point, double *factors) {
  const int n = triangle_size(tables->layout.degree);
  basis_values at;
  nodal_basis(&tables->layout, point, &at);
  solve_eliminated(n, tables->mass, at.value);
  for (int q = 0; q < tables->rule.count; q++) factors[q] = long_dot(n, tables->weighted + q * n, at.value);
}

VECTORIZED void tabulate_half(sampled_tables *sampled, const basis *tables, int edge) {
  const int p = tables->layout.degree, reds = half_red_size(p), count = rule_size(p);
  const affine_map part = edge ? affine_child(&IDENTITY, edge - 1) : IDENTITY;
  for (int f = 0; f < 2 * count; f++) {
    const double weight = tables->rule.weight[f % count] * affine_area(&part);
    double factors[MAX_RULE] = {0};
    quad red[MAX_HALF_RED] = {{0}};
    basis_values at;
    hierarchical_basis(&tables->layout, tables->fine_point[f], &at);
    for (int i = 0; i < reds; i++) parts_of(&at, triangle_size(p) + i, &part, &red[i]);
    project_to(tables, affine_point(&part, tables->fine_point[f]), factors);
    for (int i = 0; i < reds; i++) {
      for (int q = 0; q < count; q++) sampled->to_red[edge][i * count + q] += weight * factors[q] * red[i];
      for (int j = 0; j < reds; j++) {
        quad both = red[i] * red[j];
        both[ACROSS] = red[i][OF_DX] * red[j][OF_DY] + red[i][OF_DY] * red[j][OF_DX];
        for (int k = 0; k < 4; k++) sampled->blocks[edge][(k * reds + i) * reds + j] += weight * both[k];
      }
    }
  }
}

strata_status sampled_tables_init(sampled_tables *sampled, const basis *tables) {
  const int p = tables->layout.degree, reds = half_red_size(p), whole = triangle_size(p) * rule_size(p),
            of_half = reds * (rule_size(p) + reds);
  TRY(ALLOCATE(sampled->memory, 2 * whole + 3 * of_half + 1));
  sampled->to_points =
      (quad *)((char *)sampled->memory + -(uintptr_t)sampled->memory % sizeof(quad)); /* aligned */
  sampled->from_points = sampled->to_points + whole;
  tabulate_points(sampled, tables);
  for (int edge = 0; edge < 3; edge++) {
    sampled->to_red[edge] = sampled->from_points + whole + edge * of_half;
    sampled->blocks[edge] = (double *)(sampled->to_red[edge] + reds * rule_size(p));
    tabulate_half(sampled, tables, edge);
  }
  return STRATA_OK;
}
