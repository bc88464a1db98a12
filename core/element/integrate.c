/* Integrates the bilinear form over a triangle's two children, in its hierarchical basis. */
#include "element/elements.h"

enum { BATCH_POINTS = 512 };

/* The form for each pair of functions, and in a last column for each function with the constant 1. */
typedef double gram_matrix[MAX_HALF * (MAX_HALF + 1)];

typedef struct {
  element_table *table;
  int first;
  hardness found[MAX_PIECES];
} integration;

/* The coefficients at the points of one element, in a batch of `stride` points. */
typedef struct {
  const double *at;
  int stride;
} coefficients;

KERNEL void add_mass(int p, double weight, const double *restrict value, double *restrict gram) {
  const int m = half_size(p);
  for (int j = 0; j <= m; j++)
    for (int i = 0; i < m; i++) gram[j * m + i] += value[i] * (j < m ? weight * value[j] : weight);
}

KERNEL void integrate_inside(int p, const element_table *table, const frame *f, coefficients k,
                             double *restrict gram) {
  const area_rule *rule = &table->basis->rule;
  const int m = half_size(p), points = 2 * rule->count;
  const double area = frame_area(f);
  const vec2 a = {f->e2.y, -f->e2.x}, b = {-f->e1.y, f->e1.x}; /* 2 area grad(reference coordinates) */
  for (int q = 0; q < points; q++) {
    const double *value = &table->basis->fine_basis[3 * q * m], *dx = value + m, *dy = dx + m;
    const double weight = rule->weight[q < rule->count ? q : q - rule->count] / 2,
                 scale = weight / (4 * area);
    const double xx = k.at[K_XX * k.stride + q], yy = k.at[K_YY * k.stride + q],
                 xy = k.at[K_XY * k.stride + q];
    const vec2 ka = {xx * a.x + xy * a.y, xy * a.x + yy * a.y},
               kb = {xx * b.x + xy * b.y, xy * b.x + yy * b.y};
    const double aa = scale * inner(a, ka), ab = scale * inner(b, ka), bb = scale * inner(b, kb);
    for (int j = 0; j < m; j++) {
      const double along_x = aa * dx[j] + ab * dy[j], along_y = ab * dx[j] + bb * dy[j];
      for (int i = 0; i < m; i++) gram[j * m + i] += dx[i] * along_x + dy[i] * along_y;
    }
    if (table->eq->has_reaction) add_mass(p, weight * area * k.at[REACTION * k.stride + q], value, gram);
  }
}

static strata_status integrate_robin(const element_table *table, const element *e, double *gram,
                                     hardness *found, strata_error *error) {
  for (int k = 0; k < 3; k++) {
    const ruled_edge edge = edge_in_frame(table->eq, e->root, e->tags, &e->frame, k);
    if (!edge.rule) continue;
    edge_samples samples;
    TRY(sample_edge(table->eq, table->basis, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      basis_values at;
      hierarchical_basis(table->layout, along_edge(k, samples.t[q]), &at);
      add_mass(table->layout->degree, samples.weight[q] * samples.alpha[q], at.value, gram);
      found->negative |= samples.alpha[q] < 0;
    }
  }
  return STRATA_OK;
}

/* Cuts the blocks that elements.h describes out of the whole. */
KERNEL void store(int p, const double *restrict gram, double *restrict out) {
  const int n = triangle_size(p), r = half_red_size(p), m = half_size(p);
  for (int j = 0; j <= n; j++)
    for (int i = 0; i < n; i++) *out++ = gram[(j < n ? j : m) * m + i];
  for (int j = 1; j <= n; j++)
    for (int i = n; i < m; i++) *out++ = gram[(j < n ? j : m) * m + i];
  for (int j = 0; j < r; j++)
    for (int i = 0; i < r; i++) out[j * r + i] = gram[(n + j) * m + n + i];
  eliminate(r, own_red_size(p), out);
}

static inline double squared_length(const double k[COEFFICIENTS], vec2 v) {
  return k[K_YY] * v.x * v.x - 2 * k[K_XY] * v.x * v.y + k[K_XX] * v.y * v.y;
}

/* Sets the element's stiffness and notes how hard it is, from the means of its coefficients. */
KERNEL void assess(int p, element *e, int points, coefficients k, hardness *found) {
  double mean[COEFFICIENTS] = {0};
  for (int q = 0; q < points; q++) {
    for (int c = 0; c < COEFFICIENTS; c++) mean[c] += k.at[c * k.stride + q];
    found->negative |= k.at[REACTION * k.stride + q] < 0;
  }
  const frame *f = &e->frame;
  const double size = sqrt(mean[K_XX]) * sqrt(mean[K_YY] - mean[K_XY] / mean[K_XX] * mean[K_XY]),
               area = frame_area(f);
  const double edges =
      squared_length(mean, f->e1) + squared_length(mean, f->e2) + squared_length(mean, minus(f->e2, f->e1));
  e->stiffness = (size + larger(mean[REACTION], 0) * area * 4 / square(M_PI * (p + 1))) / points;
  found->least_diffusion = smaller(found->least_diffusion, size / points);
  found->most_diffusion = larger(found->most_diffusion, size / points);
  found->distortion = larger(found->distortion, edges / (4 * sqrt(3) * area * size));
}

KERNEL strata_status integrate_batch(int p, element_table *table, int first, int count, hardness *found,
                                     strata_error *error) {
  const int points = 2 * table->basis->rule.count, m = half_size(p);
  double x[BATCH_POINTS], y[BATCH_POINTS], values[COEFFICIENTS * BATCH_POINTS];
  int roots[BATCH_POINTS];
  element *batch = table->all.at + first;
  for (int e = 0; e < count; e++) {
    roots[e] = batch[e].root;
    for (int q = 0; q < points; q++) {
      const vec2 point = frame_point(&batch[e].frame, table->basis->fine_point[q]);
      x[e * points + q] = point.x;
      y[e * points + q] = point.y;
    }
  }
  TRY(sample_coefficients(table->eq, &(sites){count, points, x, y, roots, NULL}, values, error));
  for (int e = 0; e < count; e++) {
    const coefficients k = {values + e * points, count * points};
    gram_matrix gram;
    for (int i = 0; i < m * (m + 1); i++) gram[i] = 0;
    integrate_inside(p, table, &batch[e].frame, k, gram);
    if (batch[e].tags) TRY(integrate_robin(table, &batch[e], gram, found, error));
    store(p, gram, table->matrices.at + (ptrdiff_t)(first + e) * element_size(p));
    assess(p, &batch[e], points, k, found);
  }
  return STRATA_OK;
}

VECTORIZED strata_status integrate_piece(void *context, piece items, strata_error *error) {
  integration *job = context;
  const int size = BATCH_POINTS / (2 * job->table->basis->rule.count);
  hardness found = job->table->hardness;
  for (int i = items.begin; i < items.end; i += size)
    TRY(BY_DEGREE(job->table->layout->degree, integrate_batch, job->table, job->first + i,
                  min_int(size, items.end - i), &found, error));
  job->found[items.index] = found;
  return STRATA_OK;
}

strata_status elements_compute(element_table *table, int threads, strata_error *error) {
  const int size = element_size(table->layout->degree), first = (int)(table->matrices.count / size);
  if (first == table->all.count) return STRATA_OK;
  integration job = {table, .first = first};
  TRY(RESIZE(table->matrices, table->all.count * size));
  TRY(parallel_for(threads, (int)table->all.count - first, 256, integrate_piece, &job, error));
  hardness *all = &table->hardness;
  for (const hardness *h = job.found; h < job.found + MAX_PIECES && h->most_diffusion > 0; h++)
    *all = (hardness){smaller(all->least_diffusion, h->least_diffusion),
                      larger(all->most_diffusion, h->most_diffusion), larger(all->distortion, h->distortion),
                      all->negative || h->negative};
  return STRATA_OK;
}
