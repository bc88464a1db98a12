#include "fem/oscillation.h"

#include "fem/composite.h"
#include "fem/hidden.h"

enum { BATCH_POINTS = 512 };

/* Means of the coefficients that differ by less than this share differ by rounding. */
static const double MEAN_ROUNDING = 1e-11;

/* The share of a triangle that lies between an edge and the nearest points of its rule. */
static const double SLIVER = 0.02;

/* The corners of a linear K average to its centre. A smaller gap than this is taken for curvature. */
static const double LEAST_JUMP = 0.003;

/* Beyond this contrast the sliver conducts or insulates all but perfectly, and a higher one adds nothing. */
static const double MOST_JUMP = 10;

/* ---- Terms 4 and 5 ---- */

/* Of (g - Pg)^2 along an edge, and the integral of |g - Pg|. */
typedef struct {
  double mean, largest, mass;
} remainder_size;

/* Takes Legendre's polynomials off g one after another. */
VECTORIZED remainder_size remainder_of(int p, const edge_samples *samples, double length) {
  double rest[MAX_EDGE_POINTS], polynomials[2][MAX_EDGE_POINTS];
  for (int q = 0; q < samples->count; q++) {
    rest[q] = samples->g[q] - samples->g[0];
    polynomials[0][q] = polynomials[1][q] = 1;
  }
  for (int k = 0; k <= p; k++) {
    double *own = polynomials[k % 2], *other = polynomials[!(k % 2)], moment = 0;
#pragma omp simd reduction(+ : moment)
    for (int q = 0; q < samples->count; q++) moment += samples->weight[q] * rest[q] * own[q];
    for (int q = 0; q < samples->count; q++) {
      rest[q] -= (2 * k + 1) / length * moment * own[q];
      other[q] = (2 * k + 1.0) / (k + 1) * (2 * samples->t[q] - 1) * own[q] - k / (k + 1.0) * other[q];
    }
  }
  remainder_size size = {0, 0, 0};
  for (int q = 0; q < samples->count; q++) {
    size.mean += samples->weight[q] * square(rest[q]);
    size.mass += samples->weight[q] * fabs(rest[q]);
    size.largest = larger(size.largest, square(rest[q]));
  }
  size.mean /= length;
  return size;
}

static double dirichlet_data_term(double scale, remainder_size rest) { return scale * rest.largest / 2; }

static double flux_data_term(int p, double scale, double alpha, double length, remainder_size rest) {
  return smaller(square(length) * rest.mean / (scale * M_PI * (p + 1) + larger(alpha, 0) * length),
                 square(rest.mass) / (M_PI * scale));
}

static strata_status add_hidden_data(const solved_triangle *s, int k, const boundary_edge *edge, double *sum,
                                     strata_error *error) {
  hidden_part part;
  double data[BOUNDARY_RESULTS][2];
  TRY(find_hidden_part(s->form, &edge->condition->data, s->t, k, &part));
  if (part.share == 0) return STRATA_OK;
  TRY(sample_hidden_part(s->form, &edge->condition->data, s->t, k, &part, (double *)data, error));
  const double jump = data[BOUNDARY_G][0] - data[BOUNDARY_G][1] -
                      (data[BOUNDARY_ALPHA][0] - data[BOUNDARY_ALPHA][1]) * s->u[k];
  *sum += is_flux(edge) ? hidden_source_term(s->scale, part.share * distance(edge->from, edge->to) * jump)
                        : dirichlet_data_term(s->scale, (remainder_size){.largest = square(jump)});
  return STRATA_OK;
}

static strata_status add_region_term(const solved_triangle *s, const boundary_condition *condition,
                                     double *sum, strata_error *error) {
  const layout *l = &s->basis->layout;
  const int n = triangle_size(l->degree), reds = half_red_size(l->degree);
  const affine_map map = triangle_map(s->t);
  double x[MAX_HALF], y[MAX_HALF], g[BOUNDARY_RESULTS * MAX_HALF], interpolant[MAX_HALF_RED];
  affine_points(&map, n + reds, l->reference, x, y);
  TRY(form_sample(s->form, &condition->data, &(evaluation_points){1, n + reds, x, y, &s->t->root, NULL}, g,
                  error));
  product(reds, n, s->basis->red_values, g, interpolant);
  for (int i = 0; i < reds; i++) *sum += 4 * s->scale * square(g[n + i] - interpolant[i]);
  return STRATA_OK;
}

static strata_status add_boundary_terms(const solved_triangle *s, double *sum, strata_error *error) {
  const int p = s->basis->layout.degree;
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = edge_of(s->form, s->t, k);
    if (!edge.condition || !data_vary(s->form, &edge) || edge.condition->kind == CONTACT ||
        edge.condition->place != ON_EDGES)
      continue;
    edge_samples samples;
    TRY(sample_edge(s->form, s->basis, &edge, &samples, error));
    TRY(add_hidden_data(s, k, &edge, sum, error));
    /* What flows is g - alpha u, which is the same for any zero of the scale. */
    for (int q = 0; edge.condition->robin && q < samples.count; q++)
      samples.values[q] -= (samples.alpha[q] - samples.alpha[0]) * s->u[k];
    const double length = distance(edge.from, edge.to);
    const remainder_size rest = remainder_of(p, &samples, length);
    *sum += is_flux(&edge) ? flux_data_term(p, s->scale, samples.alpha[0], length, rest)
                           : dirichlet_data_term(s->scale, rest);
  }
  return STRATA_OK;
}

/* ---- Terms 6 and 7 ---- */

static double relative_gap(double a, double b) {
  const double share = a == b ? 0 : fabs(a - b) / larger(fabs(a), fabs(b));
  return share > MEAN_ROUNDING ? share : 0;
}

typedef struct {
  double k, inverse_k, c; /* the first two are traces */
} coefficient_means;

static strata_status mean_coefficients(const solved_triangle *s, int depth, coefficient_means *mean,
                                       strata_error *error) {
  const area_rule *rule = &s->basis->rule;
  const int parts = 1 << depth;
  double x[BATCH_POINTS], y[BATCH_POINTS], k[COEFFICIENTS * BATCH_POINTS];
  composite_rule walk = {rule, triangle_map(s->t), .depth = depth};
  for (int points; (points = composite_points(&walk, BATCH_POINTS, x, y));) {
    TRY(sample_users_coefficients(s->form, &(evaluation_points){1, points, x, y, &s->t->root, NULL}, k,
                                  error));
    for (int i = 0; i < points; i++) {
      const double weight = rule->weight[i % rule->count] / parts, xx = k[K_XX * points + i],
                   yy = k[K_YY * points + i];
      mean->k += weight * (xx + yy);
      mean->inverse_k += weight * (xx + yy) / (xx * yy);
      mean->c += weight * k[REACTION * points + i];
    }
  }
  return STRATA_OK;
}

/* An element is integrated at depth 1. */
static strata_status add_coefficient_quadrature_term(const solved_triangle *s, data_error *sum,
                                                     strata_error *error) {
  const int depth = dense_depth(s->form->geometry, s->basis->rule.count, s->t->area),
            n = triangle_size(s->basis->layout.degree);
  if (depth <= 1) return STRATA_OK;
  coefficient_means seen = {0}, dense = {0};
  TRY(mean_coefficients(s, 1, &seen, error));
  TRY(mean_coefficients(s, depth, &dense, error));
  const double d = relative_gap(seen.k, dense.k) * relative_gap(seen.inverse_k, dense.inverse_k),
               dc = relative_gap(seen.c, dense.c) * (seen.c - dense.c);
  double integrals[MAX_NODES], area = 0;
  integrate_basis(s->basis, s->form->geometry, s->t, integrals);
  for (int i = 0; i < n; i++) area += integrals[i];
  sum->of_energy += d;
  sum->of_square += fabs(dc) * (has_metric(s->form->geometry) ? area : s->t->area);
  return STRATA_OK;
}

static strata_status add_diffusion_jump_term(const solved_triangle *s, data_error *sum, strata_error *error) {
  const affine_map map = triangle_map(s->t);
  double x[4], y[4], k[COEFFICIENTS][4], j = 0;
  affine_points(&map, 4, (vec2[]){NEAR_CORNERS[0], NEAR_CORNERS[1], NEAR_CORNERS[2], CENTROID}, x, y);
  TRY(sample_users_coefficients(s->form, &(evaluation_points){1, 4, x, y, &s->t->root, NULL}, (double *)k,
                                error));
  for (int c = K_XX; c <= K_YY; c++) {
    if (relative_gap((k[c][0] + k[c][1] + k[c][2]) / 3, k[c][3]) < LEAST_JUMP) continue;
    for (int i = 0; i < 3; i++) j = larger(j, larger(k[c][i] / k[c][3], k[c][3] / k[c][i]) - 1);
  }
  sum->of_energy += SLIVER * smaller(smaller(square(j), j), MOST_JUMP);
  return STRATA_OK;
}

static strata_status add_hidden_coefficients(const solved_triangle *s, data_error *sum, strata_error *error) {
  hidden_part part;
  double k[COEFFICIENTS][2], j = 0;
  TRY(find_hidden_part(s->form, &s->form->coefficients, s->t, -1, &part));
  if (part.share == 0) return STRATA_OK;
  TRY(sample_hidden_part(s->form, &s->form->coefficients, s->t, -1, &part, (double *)k, error));
  for (int c = K_XX; c <= K_YY; c++) j = larger(j, larger(k[c][0] / k[c][1], k[c][1] / k[c][0]) - 1);
  sum->of_energy += smaller(part.share * j, 1);
  sum->of_square += part.share * fabs(k[REACTION][0] - k[REACTION][1]) * s->t->area;
  return STRATA_OK;
}

strata_status find_data_error(const solved_triangle *s, data_error *sum, strata_error *error) {
  const boundary_condition *region = condition_in(s->form, s->t->root);
  *sum = (data_error){0, 0, 0};
  if (region) return varies(&region->data) ? add_region_term(s, region, &sum->plain, error) : STRATA_OK;
  if (s->t->tags) TRY(add_boundary_terms(s, &sum->plain, error));
  if (!coefficients_vary(s->form, s->t->root)) return STRATA_OK;
  TRY(add_coefficient_quadrature_term(s, sum, error));
  if (s->stepless) return STRATA_OK;
  if (s->form->coefficients.steps.results) TRY(add_hidden_coefficients(s, sum, error));
  return s->form->diffusion_may_jump ? add_diffusion_jump_term(s, sum, error) : STRATA_OK;
}

strata_status data_terms(const element_table *elements, int element, const triangle *t, const double *u,
                         bool stepless, double *sum, strata_error *error) {
  const int n = triangle_size(elements->basis->layout.degree);
  data_error found;
  TRY(find_data_error(
      &(solved_triangle){elements->form, elements->basis, t, elements->all.at[element].scale, u, stepless},
      &found, error));
  *sum = found.plain;
  if (found.of_energy > 0) *sum += found.of_energy * element_energy(elements, element, u);
  if (found.of_square > 0) *sum += found.of_square * dot(n, u, u) / n;
  return STRATA_OK;
}

bool has_leg_term(const weak_form *form, const triangle *t, int leg, bool on_boundary) {
  const boundary_edge edge = edge_of(form, t, leg);
  return edge.root_edge < 0 || (on_boundary && is_flux(&edge));
}

strata_status add_leg_term(const element_table *elements, const triangle *t, int leg, int halves, half h[2],
                           double *sum, strata_error *error) {
  const int root_edge = tagged_edge(t->tags, leg);
  const triangle child = {{t->corner[leg], t->corner[next3(leg)], between(t->corner[0], t->corner[1], 0.5)},
                          t->area / 2,
                          t->root,
                          tag_of(0, root_edge)};
  base_data data;
  if (root_edge >= 0) TRY(sample_base(elements->form, elements->basis, &child, &data, error));
  solve_halves(1, halves, elements->basis, root_edge >= 0 ? &data : NULL, h);
  *sum += squared_error(1, &h[0]);
  return STRATA_OK;
}
