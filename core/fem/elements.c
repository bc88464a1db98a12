/* The form is integrated by a rule on each of the triangle's two children.
 *
 * Each entry is a fixed combination of the coefficients at the quadrature points, once those are carried over
 * to the reference triangle. So one product with a reference tensor integrates several elements at a time. */
#include "fem/elements.h"

/* Elements and entries go through the product in blocks that fill the vector registers. */
enum { ELEMENT_BLOCK = 8, ENTRY_BLOCK = 6, BATCH_POINTS = 2 * MAX_RULE * ELEMENT_BLOCK };

enum { GRAIN = 1024, FEW_POINTS = 768 };

/* What a coefficient multiplies, in reference coordinates. */
enum { DX_DX, DX_DY, DY_DY, VALUE_VALUE, TERMS };

/* The form for each pair of functions, and in a last column for each function with the constant 1. */
typedef double gram_matrix[MAX_HALF * (MAX_HALF + 1)];

typedef struct {
  element_table *table;
  int first;
  const coefficient_mean *given;
  coefficient_mean *means;
  conditioning found[MAX_PIECES];
} integration;

void elements_init(element_table *table, const weak_form *form, const basis *tables) {
  *table = (element_table){form, .basis = tables};
  elements_clear(table);
}

void elements_clear(element_table *table) {
  table->all.count = table->matrices.count = 0;
  table->conditioning = (conditioning){.least_diffusion = INFINITY};
}

void elements_free(element_table *table) {
  free(table->all.at);
  free(table->matrices.at);
  free(table->reference_tensor);
}

element element_of(const weak_form *form, const triangle *t) {
  element made = {triangle_map(t), .root = t->root};
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = edge_of(form, t, k);
    if (edge.condition && edge.condition->robin) made.tags |= tag_of(k, edge.root_edge);
  }
  return made;
}

/* The upper triangle of a gram_matrix by columns, padded to whole blocks. */
KERNEL int entry_count(int p) {
  return (half_size(p) * (half_size(p) + 3) / 2 + ENTRY_BLOCK - 1) / ENTRY_BLOCK * ENTRY_BLOCK;
}

static inline int factor_count(const element_table *table) {
  return (table->form->has_reaction ? TERMS : VALUE_VALUE) * 2 * table->basis->rule.count;
}

static void tabulate_entry(const element_table *table, int i, int j, double *row) {
  const area_rule *rule = &table->basis->rule;
  const int m = half_size(table->basis->layout.degree), points = 2 * rule->count;
  for (int q = 0; q < points; q++) {
    const double *value = &table->basis->fine_basis[3 * q * m], *dx = value + m, *dy = dx + m;
    const double weight = rule->weight[q % rule->count] / 2;
    if (table->form->has_reaction) row[VALUE_VALUE * points + q] = weight * value[i] * (j < m ? value[j] : 1);
    if (j == m) continue;
    row[DX_DX * points + q] = weight * dx[i] * dx[j];
    row[DX_DY * points + q] = weight * (dx[i] * dy[j] + dy[i] * dx[j]);
    row[DY_DY * points + q] = weight * dy[i] * dy[j];
  }
}

static strata_status tabulate_reference_tensor(element_table *table) {
  const int p = table->basis->layout.degree, m = half_size(p);
  TRY(ALLOCATE(table->reference_tensor, entry_count(p) * factor_count(table)));
  double *row = table->reference_tensor;
  for (int j = 0; j <= m; j++)
    for (int i = 0; i <= j && i < m; i++, row += factor_count(table)) tabulate_entry(table, i, j, row);
  return STRATA_OK;
}

/* Writes one element's factors, ELEMENT_BLOCK apart. */
static inline void pull_back(const affine_map *f, int points, coefficients k, double *restrict factors) {
  const double area = affine_area(f), scale = 1 / (4 * area);
  const vec2 a = {f->e2.y, -f->e2.x}, b = {-f->e1.y, f->e1.x}; /* 2 area grad(reference coordinates) */
  for (int q = 0; q < points; q++) {
    const double xx = k.at[K_XX * k.stride + q], yy = k.at[K_YY * k.stride + q],
                 xy = k.at[K_XY * k.stride + q];
    const vec2 ka = {xx * a.x + xy * a.y, xy * a.x + yy * a.y},
               kb = {xx * b.x + xy * b.y, xy * b.x + yy * b.y};
    factors[(DX_DX * points + q) * ELEMENT_BLOCK] = scale * inner(a, ka);
    factors[(DX_DY * points + q) * ELEMENT_BLOCK] = scale * inner(b, ka);
    factors[(DY_DY * points + q) * ELEMENT_BLOCK] = scale * inner(b, kb);
    factors[(VALUE_VALUE * points + q) * ELEMENT_BLOCK] = area * k.at[REACTION * k.stride + q];
  }
}

#define EACH_ENTRY(...)                                         \
  _Pragma("GCC unroll 6") for (int i = 0; i < ENTRY_BLOCK; i++) \
      _Pragma("omp simd simdlen(8)") for (int e = 0; e < ELEMENT_BLOCK; e++) __VA_ARGS__

UNWATCHED WIDE void combine_widely(int rows, int count, const double *restrict tensor,
                                   const double *restrict factors, double *restrict entries) {
  for (int row = 0; row < rows; row += ENTRY_BLOCK, tensor += ENTRY_BLOCK * count) {
    double sum[ENTRY_BLOCK][ELEMENT_BLOCK];
    EACH_ENTRY(sum[i][e] = tensor[i * count] * factors[e]);
    for (int k = 1; k < count; k++)
      EACH_ENTRY(sum[i][e] += tensor[i * count + k] * factors[k * ELEMENT_BLOCK + e]);
    EACH_ENTRY(entries[(row + i) * ELEMENT_BLOCK + e] = sum[i][e]);
  }
}

/* A caller that exists for AVX2 would bind to the same version of a WIDE function. */
static __attribute__((noinline)) void combine(int rows, int count, const double *tensor,
                                              const double *factors, double *entries) {
  watch(tensor, (ptrdiff_t)rows * count);
  watch(factors, (ptrdiff_t)count * ELEMENT_BLOCK);
  watch(entries, (ptrdiff_t)rows * ELEMENT_BLOCK);
  combine_widely(rows, count, tensor, factors, entries);
}

KERNEL void unpack(int p, const double *restrict entries, double *restrict gram) {
  const int m = half_size(p);
  for (int j = 0; j < m; j++)
    for (int i = 0; i <= j; i++, entries += ELEMENT_BLOCK) gram[j * m + i] = gram[i * m + j] = *entries;
  for (int i = 0; i < m; i++) gram[m * m + i] = entries[i * ELEMENT_BLOCK];
}

static void add_mass(int m, double weight, const double *restrict value, double *restrict gram) {
  for (int j = 0; j <= m; j++)
    for (int i = 0; i < m; i++) gram[j * m + i] += value[i] * (j < m ? weight * value[j] : weight);
}

static strata_status integrate_robin(const element_table *table, const element *e, double *gram,
                                     conditioning *found, strata_error *error) {
  const affine_map *map = &e->map;
  const triangle t = {{map->origin, plus(map->origin, map->e1), plus(map->origin, map->e2)},
                      affine_area(map),
                      e->root,
                      e->tags};
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = edge_of(table->form, &t, k);
    if (!edge.condition) continue;
    edge_samples samples;
    TRY(sample_edge(table->form, table->basis, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      basis_values at;
      hierarchical_basis(&table->basis->layout, along_edge(k, samples.t[q]), &at);
      add_mass(half_size(table->basis->layout.degree), samples.weight[q] * samples.alpha[q], at.value, gram);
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

/* Too large for the stack of a thread. */
typedef struct {
  double x[BATCH_POINTS], y[BATCH_POINTS], values[COEFFICIENTS * BATCH_POINTS];
  int roots[BATCH_POINTS];
  double factors[TERMS * BATCH_POINTS],
      entries[(MAX_HALF * (MAX_HALF + 3) / 2 + ENTRY_BLOCK) * ELEMENT_BLOCK];
  gram_matrix gram;
  conditioning found;
} workspace;

KERNEL strata_status integrate_block(int p, const integration *job, int first, int count, coefficients k,
                                     workspace *w, strata_error *error) {
  const element_table *table = job->table;
  const int points = 2 * rule_size(p), n = triangle_size(p);
  element *block = table->all.at + job->first + first;
  for (int e = 0; e < count; e++)
    pull_back(&block[e].map, points, (coefficients){k.at + e * points, k.stride}, w->factors + e);
  combine(entry_count(p), factor_count(table), table->reference_tensor, w->factors, w->entries);
  for (int e = 0; e < count; e++) {
    const coefficients own = {k.at + e * points, k.stride};
    double *matrices = table->matrices.at + (ptrdiff_t)(job->first + first + e) * element_size(p);
    unpack(p, w->entries + e, w->gram);
    if (block[e].tags) TRY(integrate_robin(table, &block[e], w->gram, &w->found, error));
    store(p, w->gram, matrices);
    if (condition_in(table->form, block[e].root))
      zero_between(matrices, n * (n + 1), element_size(p), sizeof *matrices);
    block[e].scale = coefficient_scale(p, job->given ? NULL : table->form->geometry, block[e].root,
                                       &block[e].map, points, own, &w->found);
    if (!job->means) continue;
    const coefficient_mean mean = mean_of(&block[e].map, points, own);
    if (are_even(&mean, &block[e].map, points, own)) job->means[first + e] = mean;
  }
  return STRATA_OK;
}

static void fill_in(const coefficient_mean *given, int count, int points, double *values) {
  const double area = affine_area(&IDENTITY);
  for (int i = 0; i < count * points; i++) {
    const coefficient_mean *own = &given[i / points];
    const double constants[COEFFICIENTS] = {own->k.xx, own->k.yy, own->k.xy, own->c};
    for (int c = 0; c < COEFFICIENTS; c++) values[c * count * points + i] = constants[c] / area;
  }
}

VECTORIZED strata_status integrate_batch(const integration *job, int first, int count, workspace *w,
                                         strata_error *error) {
  const element_table *table = job->table;
  const int points = 2 * table->basis->rule.count;
  for (int e = 0; e < count; e++) {
    const affine_map f = table->all.at[job->first + first + e].map;
    w->roots[e] = table->all.at[job->first + first + e].root;
    affine_points(&f, points, table->basis->fine_point, w->x + e * points, w->y + e * points);
  }
  if (job->given)
    fill_in(job->given + first, count, points, w->values);
  else
    TRY(form_sample(table->form, &table->form->coefficients,
                    &(evaluation_points){count, points, w->x, w->y, w->roots, NULL}, w->values, error));
  for (int e = 0; e < count; e += ELEMENT_BLOCK)
    TRY(BY_DEGREE(table->basis->layout.degree, integrate_block, job, first + e,
                  min_int(ELEMENT_BLOCK, count - e), (coefficients){w->values + e * points, count * points},
                  w, error));
  return STRATA_OK;
}

static strata_status integrate_piece(void *context, piece items, strata_error *error) {
  integration *job = context;
  const int size = max_int(ELEMENT_BLOCK, FEW_POINTS / (2 * job->table->basis->rule.count) & -ELEMENT_BLOCK);
  SCOPED workspace *w = malloc(sizeof *w);
  if (!w) return STRATA_NO_MEMORY;
  zero_between(w->factors, 0, TERMS * 2 * job->table->basis->rule.count * ELEMENT_BLOCK, sizeof(double));
  w->found = job->table->conditioning;
  for (int i = items.begin; i < items.end; i += size)
    TRY(integrate_batch(job, i, min_int(size, items.end - i), w, error));
  job->found[items.index] = w->found;
  return STRATA_OK;
}

void add_conditioning(element_table *table, const conditioning found[MAX_PIECES]) {
  for (int i = 0; i < MAX_PIECES && found[i].most_diffusion > 0; i++)
    table->conditioning = worse_of(table->conditioning, found[i]);
}

strata_status elements_compute(element_table *table, int threads, const coefficient_mean *given,
                               coefficient_mean *means, strata_error *error) {
  const int size = element_size(table->basis->layout.degree), first = (int)(table->matrices.count / size);
  if (first == table->all.count) return STRATA_OK;
  integration job = {table, first, given, .means = means};
  TRY(RESIZE(table->matrices, table->all.count * size));
  if (!table->reference_tensor) TRY(tabulate_reference_tensor(table));
  TRY(parallel_for(threads, (int)table->all.count - first, GRAIN, integrate_piece, &job, error));
  if (!given) add_conditioning(table, job.found);
  return STRATA_OK;
}

double element_energy(const element_table *table, int e, const double *u) {
  const int p = table->basis->layout.degree, n = triangle_size(p);
  double change[MAX_NODES] = {0}, load[MAX_NODES];
  for (int i = 0; i < n; i++) change[i] = u[i] - u[0];
  product(n, n, element_matrix(p, table, e), change, load);
  return fabs(dot(n, change, load));
}
