/* Loads where the source jumps inside a triangle.
 *
 * Along a straight jump, a fixed rule errs the same way in every triangle. That adds up to an error which no
 * local indicator shows. So what the rule's polynomial misses is sampled at points that differ from triangle
 * to triangle: those errors have mean zero, and largely cancel. */
#include "element/loads.h"

enum { SAMPLES = 64, LEAST_BATCHES = 5, LEAVES = 128 };

/* Steps of an evenly spread sequence in the square: 1/g and 1/g^2, where g^3 = g + 1. */
static const vec2 STEP = {0.7548776662466927, 0.5698402909980532};

typedef struct {
  int t, root;
  affine_map map;
  double polynomial[MAX_NODES]; /* the one that has the rule's moments */
  vec2 last;                    /* where the sequence has got to */
} patch;

/* A batch of points: the nodal functions there, and the source less the polynomial. */
typedef struct {
  double basis[MAX_NODES][SAMPLES], rest[SAMPLES];
} samples;

/* nodal_basis for a batch, without derivatives. */
VECTORIZED void tabulate(const layout *l, double lambda[3][SAMPLES], samples *out) {
  const int p = l->degree;
  double factor[3][MAX_DEGREE + 1][SAMPLES];
  for (int c = 0; c < 3; c++) {
    for (int q = 0; q < SAMPLES; q++) factor[c][0][q] = 1;
    for (int i = 0; i < p; i++)
      for (int q = 0; q < SAMPLES; q++)
        factor[c][i + 1][q] = factor[c][i][q] * (p * lambda[c][q] - i) * (1.0 / (i + 1));
  }
  for (int node = 0; node < triangle_size(p); node++) {
    const double *a = factor[0][l->lattice[node][0] / 2], *b = factor[1][l->lattice[node][1] / 2],
                 *c = factor[2][l->lattice[node][2] / 2];
    for (int q = 0; q < SAMPLES; q++) out->basis[node][q] = a[q] * b[q] * c[q];
  }
}

/* Takes the next points of the sequence, with the upper half of the square folded onto the triangle. */
static strata_status sample_rest(const space *s, patch *at, samples *out, strata_error *error) {
  double lambda[3][SAMPLES], x[SAMPLES], y[SAMPLES];
  for (int q = 0; q < SAMPLES; q++) {
    const vec2 next = plus(at->last, STEP);
    at->last = (vec2){next.x - (next.x >= 1), next.y - (next.y >= 1)};
    const vec2 reference = at->last.x + at->last.y < 1 ? at->last : minus((vec2){1, 1}, at->last);
    const vec2 point = affine_point(&at->map, reference);
    lambda[0][q] = 1 - reference.x - reference.y;
    lambda[1][q] = reference.x;
    lambda[2][q] = reference.y;
    x[q] = point.x;
    y[q] = point.y;
  }
  TRY(form_sample(s->form, &s->form->source, &(evaluation_points){1, SAMPLES, x, y, &at->root, NULL},
                  out->rest, error));
  tabulate(&s->mesh.layout, lambda, out);
  for (int i = 0; i < triangle_size(degree_of(s)); i++)
    for (int q = 0; q < SAMPLES; q++) out->rest[q] -= at->polynomial[i] * out->basis[i][q];
  return STRATA_OK;
}

/* The floor has points of its own. Else refinement would pick out the loads that came out too large. */
static strata_status correct(space *s, patch *at, int batches, strata_error *error) {
  const int p = degree_of(s), for_floor = 1 + batches / 8;
  const double area = area_of(s, at->t);
  double *moments = moments_at(p, s, slot_of(&s->mesh, at->t)), mass = 0;
  samples batch;
  for (int k = 0; k < batches; k++) {
    TRY(sample_rest(s, at, &batch, error));
    for (int i = 0; i < triangle_size(p); i++)
      moments[i] += area / (batches * SAMPLES) * dot(SAMPLES, batch.rest, batch.basis[i]);
  }
  for (int k = 0; k < for_floor; k++) {
    TRY(sample_rest(s, at, &batch, error));
    for (int q = 0; q < SAMPLES; q++) mass += fabs(batch.rest[q]) * area / (for_floor * SAMPLES);
  }
  /* What lies along a line acts by its mass; its mean square need not even be finite. The floor will hold for
   * all four children of the pair. */
  raise_source_floor(p, s, at->t, square(mass) / 4);
  return STRATA_OK;
}

static strata_status examine(space *s, int t, const double steps[3], strata_error *error) {
  const int n = triangle_size(degree_of(s)), depth = dense_depth(s, area_of(s, t));
  const bool cut = steps[0] != steps[1] || steps[0] != steps[2]; /* also if one is NaN */
  if (depth == 0 && !cut) return STRATA_OK;
  const uint64_t shift = hash_with(1, (uint64_t)t);
  patch at = {t, root_of(&s->mesh, t), tree_map(&s->mesh, t),
              .last = {(double)(shift >> 32) * 0x1p-32, (uint32_t)shift * 0x1p-32}};
  for (int i = 0; i < n; i++)
    at.polynomial[i] = moments_at(degree_of(s), s, slot_of(&s->mesh, t))[i] / area_of(s, t);
  solve_eliminated(n, s->basis->mass, at.polynomial);
  return correct(s, &at, max_int(cut ? LEAST_BATCHES : 1, (s->basis->rule.count << depth) / SAMPLES), error);
}

strata_status correct_rough_loads(space *s, int begin, int end, strata_error *error) {
  for (int t = 4 * begin; t < 4 * end;) {
    int count = 0, leaves[LEAVES], roots[LEAVES];
    double x[3 * LEAVES], y[3 * LEAVES], steps[3 * LEAVES];
    for (; t < 4 * end && count < LEAVES; t++) {
      if (!is_leaf(&s->mesh, t)) continue;
      const affine_map f = tree_map(&s->mesh, t);
      affine_points(&f, 3, NEAR_CORNERS, x + 3 * count, y + 3 * count);
      roots[count] = root_of(&s->mesh, t);
      leaves[count++] = t;
    }
    TRY(form_evaluate(s->form, &s->form->source_steps, &(evaluation_points){count, 3, x, y, roots, NULL},
                      steps));
    for (int i = 0; i < count; i++) TRY(examine(s, leaves[i], steps + 3 * i, error));
  }
  return STRATA_OK;
}
