#include "fem/jump_load.h"

#include "fem/composite.h"
#include "fem/hidden.h"
#include "fem/oscillation.h"

/* A triangle that a jump cuts gets LEAST_BATCHES of SAMPLES points, which place the jump to about 1% of its
 * area. For each BATCHES_PER_CHECK of them, one more batch measures the oscillation. */
enum { SAMPLES = 64, LEAST_BATCHES = 5, BATCHES_PER_CHECK = 8 };

typedef struct {
  const weak_form *form;
  const basis *basis;
  const element_load *target;
  affine_map map;
  double polynomial[MAX_NODES]; /* the one that has the rule's load */
  vec2 last;                    /* where the sequence has got to */
} sampler;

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
static strata_status sample_rest(sampler *at, samples *out, strata_error *error) {
  double lambda[3][SAMPLES], x[SAMPLES], y[SAMPLES];
  for (int q = 0; q < SAMPLES; q++) {
    const vec2 next = plus(at->last, EVEN_STEP);
    at->last = (vec2){next.x - (next.x >= 1), next.y - (next.y >= 1)};
    const vec2 reference = at->last.x + at->last.y < 1 ? at->last : minus((vec2){1, 1}, at->last);
    const vec2 point = affine_point(&at->map, reference);
    lambda[0][q] = 1 - reference.x - reference.y;
    lambda[1][q] = reference.x;
    lambda[2][q] = reference.y;
    x[q] = point.x;
    y[q] = point.y;
  }
  TRY(form_sample(at->form, &at->form->source,
                  &(evaluation_points){1, SAMPLES, x, y, &at->target->shape.root, NULL}, out->rest, error));
  tabulate(&at->basis->layout, lambda, out);
  for (int i = 0; i < triangle_size(at->basis->layout.degree); i++)
    for (int q = 0; q < SAMPLES; q++) out->rest[q] -= at->polynomial[i] * out->basis[i][q];
  return STRATA_OK;
}

/* The oscillation has points of its own. Else refinement would pick out the loads that came out too large. */
static strata_status correct(sampler *at, int batches, strata_error *error) {
  const int p = at->basis->layout.degree, checks = 1 + batches / BATCHES_PER_CHECK;
  const double area = at->target->shape.area;
  double mass = 0;
  samples batch;
  for (int k = 0; k < batches; k++) {
    TRY(sample_rest(at, &batch, error));
    for (int i = 0; i < triangle_size(p); i++)
      at->target->load[i] += area / (batches * SAMPLES) * dot(SAMPLES, batch.rest, batch.basis[i]);
  }
  for (int k = 0; k < checks; k++) {
    TRY(sample_rest(at, &batch, error));
    for (int q = 0; q < SAMPLES; q++) mass += fabs(batch.rest[q]) * area / (checks * SAMPLES);
  }
  raise_to(at->target->oscillation, source_jump_term(p, at->target->scale, mass));
  return STRATA_OK;
}

/* What the polynomial follows is no jump. */
static strata_status look_for_hidden_source(const sampler *at, const hidden_part *part, strata_error *error) {
  const element_load *target = at->target;
  double f[2];
  TRY(sample_hidden_part(at->form, &at->form->source, &target->shape, -1, part, f, error));
  for (int i = 0; i < 2; i++) {
    basis_values there;
    nodal_basis(&at->basis->layout, affine_inverse(&at->map, i ? part->outside : part->inside), &there);
    f[i] -= dot(triangle_size(at->basis->layout.degree), there.value, at->polynomial);
  }
  raise_to(target->oscillation,
           hidden_source_term(target->scale, part->share * target->shape.area * (f[0] - f[1])));
  return STRATA_OK;
}

static strata_status examine(const weak_form *form, const basis *tables, const element_load *target,
                             const double steps[3], strata_error *error) {
  const int n = triangle_size(tables->layout.degree),
            depth = dense_depth(form->geometry, tables->rule.count, target->shape.area);
  const bool cut = steps[0] != steps[1] || steps[0] != steps[2]; /* also if one is NaN */
  hidden_part part;
  TRY(find_hidden_part(form, &form->source, &target->shape, -1, &part));
  if (depth == 0 && !cut && part.share == 0) return STRATA_OK;
  const uint64_t shift = hash_with(1, (uint64_t)target->number);
  sampler at = {form, tables, target, triangle_map(&target->shape),
                .last = {(double)(shift >> 32) * 0x1p-32, (uint32_t)shift * 0x1p-32}};
  for (int i = 0; i < n; i++) at.polynomial[i] = target->load[i] / target->shape.area;
  solve_eliminated(n, tables->mass, at.polynomial);
  if (cut) *target->oscillation = 0;
  if (part.share > 0) TRY(look_for_hidden_source(&at, &part, error));
  if (depth == 0 && !cut) return STRATA_OK;
  return correct(&at, max_int(cut ? LEAST_BATCHES : 1, (tables->rule.count << depth) / SAMPLES), error);
}

strata_status correct_loads_at_jumps(const weak_form *form, const basis *tables, int count,
                                     const element_load *targets, strata_error *error) {
  int roots[JUMP_BATCH];
  double x[3 * JUMP_BATCH], y[3 * JUMP_BATCH], steps[3 * JUMP_BATCH];
  for (int i = 0; i < count; i++) {
    const affine_map map = triangle_map(&targets[i].shape);
    affine_points(&map, 3, NEAR_CORNERS, x + 3 * i, y + 3 * i);
    roots[i] = targets[i].shape.root;
  }
  TRY(form_evaluate(form, &form->source.steps, &(evaluation_points){count, 3, x, y, roots, NULL}, steps));
  for (int i = 0; i < count; i++) TRY(examine(form, tables, &targets[i], steps + 3 * i, error));
  return STRATA_OK;
}
