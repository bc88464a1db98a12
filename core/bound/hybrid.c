#include "bound/hybrid.h"

enum { GRAIN = 8 };

/* Binary digits that are kept: of the shape of K, which costs the bound about 1%, and of c and alpha. */
enum { SHAPE_DIGITS = 6, ABSORPTION_DIGITS = 3 };

/* Beside K, a weaker c or alpha gains nothing, and a stronger one than this gains no more. */
static const double WEAK = 1e-2, STRONG = 1e30;

/* A leaf whose K has a wider spread gets matrices of its own, from all its samples. */
static const double MOST_SPREAD = 1.25;

void hybrid_free(hybrid_elements *elements) {
  free(elements->of_leaf);
  free(elements->matrices);
}

/* What the shared matrices depend on. */
typedef struct {
  float xx, xy;        /* of a K whose determinant is 1 */
  float absorption[4]; /* c, and alpha on each edge */
  int leaf;            /* whose samples take the place of that K, or -1 */
} hybrid_key;

typedef struct {
  const broken_space *space;
  const double *u;
  hybrid_elements *elements;
  LIST(hybrid_key) keys;
  map known; /* hash -> key */
} hybrid_job;

static void hybrid_job_free(hybrid_job *job) {
  free(job->keys.at);
  free(job->known.entries);
}

static tensor shape_of(const hybrid_key *key) {
  return (tensor){key->xx, (1 + square(key->xy)) / key->xx, key->xy};
}

/* ---- Sharing ---- */

static float rounded_down(double value, int digits) {
  const uint64_t bits = bits_of(value) & ~(uint64_t)0 << (52 - digits);
  memcpy(&value, &bits, sizeof value);
  return (float)value;
}

/* Nothing is absorbed beside a floating conductor: what its fans leave over must flow into it. */
static hybrid_key key_of_leaf(const broken_space *space, const floors *least, int k, hybrid_leaf *own) {
  const leaf_floor *floor = &least->of_leaf[k];
  const double steps = 1 << SHAPE_DIGITS;
  hybrid_key key = {rounded_down(floor->k.xx / tensor_size(floor->k), SHAPE_DIGITS), .leaf = -1};
  key.xy = (float)(rint(floor->k.xy / floor->k.xx * key.xx * steps) / steps + 0.0);
  own->scale = ratio_range(floor->k, shape_of(&key)).x;
  if (floor->spread > MOST_SPREAD) key.leaf = k;
  for (int c = 0; c < 3; c++)
    if (conductor_at(space, 3 * k + c) >= 0) return key;
  for (int i = 0; i < (least->of_side ? 4 : 1); i++) {
    const double absorption = !i                                    ? floor->c
                              : space->sides[3 * k + i - 1].contact ? 0
                                                                    : least->of_side[3 * k + i - 1];
    if (absorption < WEAK * own->scale * floor->spread) continue;
    key.absorption[i] = rounded_down(smaller(absorption / own->scale, STRONG), ABSORPTION_DIGITS);
    own->absorbs = true;
  }
  return key;
}

static strata_status find_shared(hybrid_job *job, hybrid_key key, int *shared) {
  uint64_t words[4] = {0}, known[4] = {0}, hash = 0;
  memcpy(words, &key, sizeof key);
  for (int i = 0; i < COUNT_OF(words); i++) hash = hash_with(hash, words[i]);
  *shared = map_get(&job->known, hash);
  if (*shared >= 0 && job->keys.at) memcpy(known, &job->keys.at[*shared], sizeof key);
  if (*shared >= 0 && !memcmp(words, known, sizeof words)) return STRATA_OK;
  TRY(map_set(&job->known, hash, *shared = (int)job->keys.count));
  return PUSH(job->keys, key);
}

/* ---- The matrices ---- */

enum { MAX_ORDER = MAX_FLUXES + MAX_MOMENTS };
_Static_assert(MAX_ORDER <= (int)LARGEST_ORDER, "for eliminate_large");

typedef struct {
  double whole[MAX_ORDER * MAX_ORDER]; /* [M B; B' 0] */
  double a[MAX_MOMENTS * MAX_MOMENTS];
  double columns[2 * MAX_RULE * MAX_FLUXES];
} workspace;

/* Writes the fluxes at point q of `count`, times sqrt(weight) K^(-1/2), as two columns. */
KERNEL void put_fluxes(const modal_tables *tables, const double *modes, int count, int q, double weight,
                       tensor k, double *restrict columns) {
  const int p = tables->area.degree, n = triangle_size(p), fluxes = flux_count(p);
  const vec2 along_x = whitened(k, (vec2){sqrt(weight), 0}), along_y = whitened(k, (vec2){0, sqrt(weight)});
  double *x = columns + 2 * q * fluxes, *y = x + fluxes;
  for (int i = 0; i < fluxes; i++) {
    vec2 flux = {i < n ? modes[i * count + q] : 0, i >= n && i < 2 * n ? modes[(i - n) * count + q] : 0};
    for (int j = 0; i >= 2 * n && j <= p + 1; j++)
      flux = plus(flux, times(modes[(n + j) * count + q],
                              (vec2){tables->top[i - 2 * n][0][j], tables->top[i - 2 * n][1][j]}));
    x[i] = flux.x * along_x.x;
    y[i] = flux.x * along_x.y + flux.y * along_y.y;
  }
}

/* The lower triangle of M += the products of the fluxes at so many points. */
KERNEL void add_mass(int p, int count, workspace *w) {
  const int fluxes = flux_count(p), order = fluxes + moment_count(p);
  for (int j = 0; j < fluxes; j++) {
    double row[2 * MAX_RULE] = {0}, column[MAX_FLUXES];
    for (int q = 0; q < 2 * count; q++) row[q] = w->columns[q * fluxes + j];
    block_product(fluxes - j, 2 * count, fluxes, w->columns + j, row, column);
    for (int i = j; i < fluxes; i++) w->whole[j * order + i] += column[i - j];
  }
}

VECTORIZED strata_status set_mass(const hybrid_job *job, const hybrid_key *key, projector *pr, workspace *w,
                                  strata_error *error) {
  const modal_tables *tables = job->space->tables;
  const area_rule *rule = &tables->area.rule;
  if (key->leaf < 0) {
    for (int q = 0; q < rule->count; q++)
      put_fluxes(tables, tables->area.values, rule->count, q, rule->weight[q], shape_of(key), w->columns);
    add_mass(job->space->degree, rule->count, w);
    return STRATA_OK;
  }
  const samples *s;
  TRY(sample_coefficients(job->space, job->u, key->leaf, pr, error));
  for (int i = 0; (s = samples_at(pr, i)); i++) {
    for (int q = 0; q < s->count; q++)
      put_fluxes(tables, s->modes, s->count, q, s->weight[q],
                 scaled(1 / job->elements->of_leaf[key->leaf].scale, tensor_at(s->k, s->count, q)),
                 w->columns);
    add_mass(job->space->degree, s->count, w);
  }
  return STRATA_OK;
}

/* From M to A, with w eliminated. */
VECTORIZED void condense(const modal_tables *tables, const hybrid_key *key, workspace *w) {
  const int p = tables->area.degree, n = triangle_size(p), m = moment_count(p), fluxes = flux_count(p),
            order = fluxes + m;
  for (int j = 0; j < fluxes; j++)
    for (int i = 0; i < m; i++) w->whole[j * order + fluxes + i] = tables->of_flux[j * m + i];
  eliminate_large(order, fluxes, w->whole);
  for (int j = 0; j < m; j++) {
    for (int i = 0; i < m; i++) w->a[j * m + i] = -w->whole[(fluxes + j) * order + fluxes + i];
    w->a[j * m + j] += key->absorption[j < n ? 0 : 1 + (j - n) / (p + 1)];
  }
  eliminate_large(m, n, w->a);
}

VECTORIZED void store(const modal_tables *tables, const double *a, const hybrid_elements *elements,
                      int shared) {
  const int p = tables->area.degree, n = triangle_size(p), m = moment_count(p), s = rim_unknowns(p);
  double *rim = rim_matrix(p, elements, shared);
  for (int i = 0; i < n * n; i++) inner_matrix(p, elements, shared)[i] = a[i / n * m + i % n];
  for (int i = 0; i < s * s; i++) rim[i] = a[(n + i / s) * m + n + i % s];
  for (int c = 0; c < 3; c++) {
    double *matrix = corner_matrix(p, elements, shared, c), *load = corner_load(p, elements, shared, c);
    for (int j = 0; j < s; j++)
      for (int i = 0; i < s; i++)
        matrix[j * s + i] =
            rim_sign(p, i) * rim_sign(p, j) * rim[rim_place(p, c, j) * s + rim_place(p, c, i)];
    eliminate(s, p + 1, matrix);
    for (int j = 0; j < n; j++) {
      double column[MAX_MOMENTS] = {0};
      memcpy(column, tables->hat[c] + j * n, (size_t)n * sizeof *column);
      substitute_forward(m, n, a, column);
      for (int i = 0; i < s; i++) load[j * s + i] = rim_sign(p, i) * column[n + rim_place(p, c, i)];
    }
  }
}

static strata_status compute(void *context, piece items, strata_error *error) {
  const hybrid_job *job = context;
  const int order = flux_count(job->space->degree) + moment_count(job->space->degree);
  SCOPED_BY(projector_free) projector pr = {0};
  SCOPED workspace *w = NULL;
  TRY(ALLOCATE(w, 1));
  for (int i = items.begin; i < items.end; i++) {
    zero_between(w->whole, 0, order * order, sizeof *w->whole);
    TRY(set_mass(job, &job->keys.at[i], &pr, w, error));
    condense(job->space->tables, &job->keys.at[i], w);
    store(job->space->tables, w->a, job->elements, i);
  }
  return STRATA_OK;
}

strata_status hybridize(hybrid_elements *elements, const broken_space *space, const double *u,
                        const floors *least, strata_error *error) {
  SCOPED_BY(hybrid_job_free) hybrid_job job = {space, u, .elements = elements};
  TRY(ALLOCATE(elements->of_leaf, space->leaves.count));
  for (int k = 0; k < space->leaves.count; k++) {
    hybrid_leaf *own = &elements->of_leaf[k];
    const hybrid_key key = key_of_leaf(space, least, k, own);
    own->shared = -1;
    if (!region_of(space, k)) TRY(find_shared(&job, key, &own->shared));
  }
  TRY(ALLOCATE(elements->matrices, job.keys.count * hybrid_size(space->degree)));
  return parallel_for(space->threads, (int)job.keys.count, GRAIN, compute, &job, error);
}
