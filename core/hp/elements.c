#include "hp/elements.h"

#include "base/tensor.h"
#include "fem/coefficient_scale.h"

enum { GRAIN = 8, WHOLE_LEAF = 8 };

/* Coefficients count as the same if they agree to so many bits. Those that rounding sets further apart only
 * cost an element more. */
enum { SAME_BITS = 36 };

/* A distorted triangle has functions of almost no energy, which its neighbours would hold. So in its local
 * problem the edges' diagonal entries are larger by up to this share. */
static const double STIFFENING = 0.03, DISTORTED = 2;

static void release(hp_elements *elements) {
  EACH_ITEM (at, elements->all) free(at->element);
  free(elements->all.at);
  free(elements->of_hash.entries);
}

void hp_elements_free(hp_elements *elements) {
  release(elements);
  free(elements->of_leaf.at);
  free(elements->constants);
}

/* ---- One element ---- */

static strata_status add_robin_terms(const hp_space *space, int leaf, hp_element *e, strata_error *error) {
  const degree_tables *tables = tables_of(space, leaf);
  const int n = element_shapes(e->key.degree);
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = leaf_edge(space->d->form, &space->leaves, leaf, k);
    if (!edge.condition || !edge.condition->robin) continue;
    edge_samples samples;
    TRY(sample_edge(space->d->form, &tables->nodal, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      shape_values at;
      shapes_at(e->key.degree + 1, along_edge(k, samples.t[q]), &at);
      for (int j = inner_shapes(e->key.degree); j < n; j++) {
        const double weighted = samples.weight[q] * samples.alpha[q] * at.value[tables->order[j]];
        for (int i = inner_shapes(e->key.degree); i < n; i++)
          e->matrices[j * n + i] += weighted * at.value[tables->order[i]];
      }
      e->conditioning.negative |= samples.alpha[q] < 0;
    }
  }
  return STRATA_OK;
}

/* Writes the lower triangle. `k` has the coefficients at the rule's points. */
VECTORIZED void integrate(const degree_tables *tables, const affine_map *map, bool has_reaction, double *k,
                          double *restrict a) {
  const int n = element_shapes(tables->nodal.layout.degree), count = tables->rule.count;
  double *xx = k + K_XX * count, *yy = k + K_YY * count, *xy = k + K_XY * count, *c = k + REACTION * count;
  for (int q = 0; q < count; q++) {
    const tensor own = scaled(tables->rule.weight[q], to_reference(map, tensor_at(k, count, q)));
    xx[q] = own.xx;
    yy[q] = own.yy;
    xy[q] = own.xy;
    c[q] *= tables->rule.weight[q] * affine_area(map);
  }
  for (int j = 0; j < n; j++) {
    const double *dx = tables->at_points + j, *dy = dx + count * n, *value = dy + count * n;
    const int first = max_int(0, min_int(j, n - 4));
    double flux[3 * MAX_RULE];
    for (int q = 0; q < count; q++) {
      flux[q] = xx[q] * dx[q * n] + xy[q] * dy[q * n];
      flux[count + q] = xy[q] * dx[q * n] + yy[q] * dy[q * n];
      flux[2 * count + q] = c[q] * value[q * n];
    }
    block_product(n - first, (2 + has_reaction) * count, n, tables->at_points + first, flux,
                  a + j * n + first);
  }
}

VECTORIZED void condense(hp_element *e) {
  const int p = e->key.degree, n = element_shapes(p), m = local_size(p), inner = inner_shapes(p);
  double *local = e->matrices + n * n;
  eliminate_large(n, e->steps = e->key.held & WHOLE_LEAF ? 0 : inner, e->matrices);
  for (int j = 0; j < m; j++)
    memcpy(local + j * m, element_at(e, inner, inner + j), (size_t)m * sizeof *local);
  for (int edge = 0; edge < 3; edge++)
    for (int k = 2; k <= p + 1 && e->key.held >> edge & 1; k++) local[local_mode(p, edge, k) * (m + 1)] = 0;
  for (int j = p - 1; j < m; j++)
    local[j * (m + 1)] *= 1 + STIFFENING * larger(0, 1 - DISTORTED / e->conditioning.distortion);
  eliminate_large(m, m, local);
}

static strata_status compute(const hp_space *space, int leaf, hp_element *e, strata_error *error) {
  const weak_form *form = space->d->form;
  const degree_tables *tables = tables_of(space, leaf);
  const affine_map map = leaf_map(&space->leaves, leaf);
  const int root = space->leaves.at[leaf].root, count = tables->rule.count;
  double x[MAX_RULE], y[MAX_RULE], k[COEFFICIENTS * MAX_RULE];
  affine_points(&map, count, tables->rule.point, x, y);
  TRY(form_sample(form, &form->coefficients, &(evaluation_points){1, count, x, y, &root, NULL}, k, error));
  e->conditioning.least_diffusion = INFINITY;
  e->scale = coefficient_scale(e->key.degree, form->geometry, root, &map, count, (coefficients){k, count},
                               &e->conditioning);
  integrate(tables, &map, form->has_reaction, k, e->matrices);
  if (space->leaves.at[leaf].tags) TRY(add_robin_terms(space, leaf, e, error));
  condense(e);
  for (int i = 0; i < e->steps; i++)
    if (*element_at(e, i, i) == 0) return give_up_on_pivot(&e->conditioning, form->negative_terms, error);
  return STRATA_OK;
}

/* The coefficients in the element's order, with L' applied to the inner ones. The trial modes are 0. */
KERNEL void to_eliminated(const hp_element *e, const uint8_t *order, const double *u, double *restrict out) {
  const int p = e->key.degree, n = element_shapes(p);
  for (int i = 0; i < n; i++) out[i] = order[i] < triangle_size(p) ? u[order[i]] : 0;
  for (int j = 0; j < e->steps; j++) out[j] += long_dot(n - j - 1, element_at(e, j + 1, j), out + j + 1);
}

/* With the inner block L D L', the inner modes add (L'u).D (L'v). */
EXPORTED_VECTORIZED double element_form(const hp_element *e, const degree_tables *tables, const double *u,
                                        const double *v) {
  const int p = e->key.degree, n = element_shapes(p),
            rest = e->steps < inner_shapes(p) ? 0 : first_rim_shape(p);
  double sum = 0, of_u[MAX_SHAPES], other[MAX_SHAPES], au[MAX_SHAPES];
  const double *of_v = u == v ? of_u : other;
  to_eliminated(e, tables->order, u, of_u);
  if (u != v) to_eliminated(e, tables->order, v, other);
  for (int j = 0; j < e->steps; j++) sum += of_u[j] / *element_at(e, j, j) * of_v[j];
  block_product(n - rest, n - rest, n, element_at(e, rest, rest), of_u + rest, au);
  return sum + long_dot(n - rest, au, of_v + rest);
}

/* ---- Sharing ---- */

static strata_status sample_roots(hp_elements *elements, const weak_form *form) {
  const int roots = (int)form->start->triangles.count;
  SCOPED double *xy = NULL;
  SCOPED int *numbers = NULL;
  TRY(ALLOCATE(xy, 2 * (ptrdiff_t)roots));
  TRY(ALLOCATE(numbers, roots));
  TRY(ALLOCATE(elements->constants, COEFFICIENTS * (ptrdiff_t)roots));
  for (int root = 0; root < roots; root++) {
    xy[numbers[root] = root] = start_centroid(form->start, root).x;
    xy[roots + root] = start_centroid(form->start, root).y;
  }
  return form_evaluate(form, &form->coefficients.code,
                       &(evaluation_points){roots, 1, xy, xy + roots, numbers, NULL}, elements->constants);
}

static uint64_t leading_bits(double value) { return ((bits_of(value) >> (51 - SAME_BITS)) + 1) >> 1; }

static element_key key_for(const hp_elements *elements, const hp_space *space, int leaf) {
  const weak_form *form = space->d->form;
  const int root = space->leaves.at[leaf].root, roots = (int)form->start->triangles.count;
  element_key key = {.cell = space->leaves.at[leaf].cell, .degree = space->degree.at[leaf]};
  bool own = varies_in_chart(form, root);
  for (int e = 0; e < 3; e++) {
    const boundary_condition *c = condition_on(form, root, tagged_edge(space->leaves.at[leaf].tags, e));
    own |= c && c->robin;
    key.held = (int16_t)(key.held | space->sides.at[3 * leaf + e].held << e);
  }
  if (condition_over(space, leaf)) key.held |= WHOLE_LEAF;
  if (own) return key;
  const affine_map map = leaf_map(&space->leaves, leaf);
  const tensor k = to_reference(&map, tensor_at(elements->constants, roots, root));
  const double c = elements->constants[REACTION * roots + root];
  key.cell = NO_TRIANGLE;
  key.coefficients[K_XX] = leading_bits(k.xx);
  key.coefficients[K_YY] = leading_bits(k.yy);
  key.coefficients[K_XY] = leading_bits(k.xx + k.yy + k.xy);
  key.coefficients[REACTION] = leading_bits(c * leaf_area(&space->leaves, leaf));
  return key;
}

static element_handle *look_up(const hp_elements *elements, uint64_t hash, const element_key *key) {
  const int index = map_get(&elements->of_hash, hash);
  element_handle *found = index < 0 ? NULL : &elements->all.at[index];
  return found && found->element && !memcmp(&found->element->key, key, sizeof *key) ? found : NULL;
}

/* Lists the leaf in `fresh` if its element is yet to be computed. */
static strata_status assign(hp_elements *elements, const hp_elements *old, const hp_space *space, int leaf,
                            int_list *fresh) {
  const element_key key = key_for(elements, space, leaf);
  uint64_t hash = key_of(key.cell, key.degree << 8 | key.held);
  for (int i = 0; i < COEFFICIENTS; i++) hash = hash_with(hash, key.coefficients[i]);
  element_handle *found = look_up(elements, hash, &key);
  if (!found) {
    element_handle *kept = look_up(old, hash, &key);
    const int n = element_shapes(key.degree), m = local_size(key.degree);
    TRY(PUSH(elements->all, (element_handle){NULL}));
    found = &elements->all.at[elements->all.count - 1];
    found->element =
        kept ? kept->element : allocate(1, sizeof(hp_element) + (size_t)(n * n + m * m) * sizeof(double));
    if (kept) kept->element = NULL;
    if (!found->element) return STRATA_NO_MEMORY;
    found->element->key = key;
    TRY(map_set(&elements->of_hash, hash, (int)elements->all.count - 1));
    if (!kept) TRY(PUSH(*fresh, leaf));
  }
  elements->of_leaf.at[leaf] = (int)(found - elements->all.at);
  return STRATA_OK;
}

static strata_status assign_all(hp_elements *elements, const hp_space *space, int_list *fresh) {
  SCOPED_BY(release) hp_elements old = *elements;
  *elements = (hp_elements){.of_leaf = old.of_leaf, .constants = old.constants};
  TRY(RESIZE(elements->of_leaf, space->leaves.count));
  for (int k = 0; k < space->leaves.count; k++) TRY(assign(elements, &old, space, k, fresh));
  return STRATA_OK;
}

typedef struct {
  const hp_elements *elements;
  const hp_space *space;
  const int *leaves;
} computation;

static strata_status compute_piece(void *context, piece items, strata_error *error) {
  const computation *job = context;
  for (int i = items.begin; i < items.end; i++)
    TRY(compute(job->space, job->leaves[i],
                job->elements->all.at[job->elements->of_leaf.at[job->leaves[i]]].element, error));
  return STRATA_OK;
}

strata_status hp_elements_update(hp_elements *elements, const hp_space *space, strata_error *error) {
  SCOPED int_list fresh = {0};
  if (!elements->constants) TRY(sample_roots(elements, space->d->form));
  TRY(assign_all(elements, space, &fresh));
  TRY(parallel_for(space->threads, (int)fresh.count, GRAIN, compute_piece,
                   &(computation){elements, space, fresh.at}, error));
  elements->conditioning = (conditioning){.least_diffusion = INFINITY};
  EACH_ITEM (at, elements->all)
    elements->conditioning = worse_of(elements->conditioning, at->element->conditioning);
  return STRATA_OK;
}
