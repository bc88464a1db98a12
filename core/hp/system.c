#include "hp/system.h"

#include "fem/components.h"

enum { GRAIN = 128 };

void system_free(hp_system *system) {
  hp_space_free(&system->space);
  hp_elements_free(&system->elements);
  given_free(&system->given);
  null_space_free(&system->null_space);
}

/* ---- The operator ---- */

VECTORIZED void apply(const void *context, const double *x, double *y) {
  const hp_system *system = context;
  for (int k = 0; k < system->space.leaves.count; k++) {
    const int p = system->space.degree.at[k];
    double rim[MAX_RIM], out[MAX_RIM];
    gather_rim(p, &system->space, k, x, rim);
    block_product(rim_shapes(p), rim_shapes(p), element_shapes(p),
                  rim_block(element_on(&system->elements, k)), rim, out);
    scatter_rim(p, &system->space, k, out, y);
  }
}

/* Turns the last three of a rim's functionals, for l1, l2 and 1, into those for l1, l2 and l0. */
static void to_vertices(int size, int stride, double *values) {
  values[(size - 1) * stride] -= values[(size - 2) * stride] + values[(size - 3) * stride];
}

static void list_leaf(const hp_system *system, int leaf, triplets *entries) {
  const int p = system->space.degree.at[leaf], size = rim_shapes(p);
  double block[MAX_RIM * MAX_RIM];
  rim_link link[MAX_RIM];
  for (int i = 0; i < size; i++) {
    link[i] = i < size - 3 ? system->space.links.at[system->space.first_link.at[leaf] + i]
                           : (rim_link){leaf_nodes(&system->space.leaves, leaf)[(i - size + 4) % 3], 1};
    memcpy(block + i * size, rim_block(element_on(&system->elements, leaf)) + i * element_shapes(p),
           (size_t)size * sizeof *block);
    to_vertices(size, 1, block + i * size);
  }
  for (int i = 0; i < size; i++) to_vertices(size, size, block + i);
  for (int j = 0; j < size; j++)
    for (int i = 0; i <= j; i++)
      if (link[i].sign * link[j].sign != 0)
        triplets_add(entries, link[i].entry, link[j].entry,
                     link[i].sign * link[j].sign * block[j * size + i]);
}

static void list_entries(const void *context, triplets *entries) {
  const hp_system *system = context;
  for (int k = 0; k < system->space.leaves.count; k++) list_leaf(system, k, entries);
}

/* All that the null space needs of S 1: it is 0 at the vertices of a leaf only if a_T(1, 1) is. */
static void apply_to_ones(const void *context, const double *ones, double *y) {
  (void)ones;
  const hp_system *system = context;
  for (int k = 0; k < system->space.leaves.count; k++) {
    const int last = element_shapes(system->space.degree.at[k]) - 1;
    y[leaf_nodes(&system->space.leaves, k)[0]] +=
        fabs(*element_at(element_on(&system->elements, k), last, last));
  }
}

strata_status system_operator(hp_system *system, linear_operator *a) {
  const hp_space *space = &system->space;
  const weak_form *form = space->d->form;
  *a = (linear_operator){.size = space->size,
                         .threads = threads_for(space->threads, space->size),
                         .modes = space->size - space->leaves.node_count,
                         .eliminated = space->inner,
                         .fixed = system->given.fixed.at,
                         .context = system,
                         .apply = apply,
                         .apply_to_free = apply,
                         .list_entries = list_entries,
                         .ties = form->has_ties ? &system->given.ties : NULL,
                         .null_space = &system->null_space,
                         .conditioning = system->elements.conditioning,
                         .negative_terms = form->negative_terms};
  EACH_ITEM (p, space->degree) a->entry_count += rim_shapes(*p) * (rim_shapes(*p) + 1) / 2;
  if (!may_be_singular(&system->null_space)) return STRATA_OK;
  linear_operator on_vertices = *a;
  on_vertices.size = space->leaves.node_count;
  on_vertices.apply = apply_to_ones;
  on_vertices.ties = form->has_ties ? &space->coupling.ties : NULL;
  return update_null_space(&on_vertices, space->d->basis, &space->leaves);
}

/* ---- From the system's solution to the function ---- */

typedef struct {
  const hp_system *system;
  const double *x, *loads;
  hp_function *f;
} recovery;

VECTORIZED strata_status recover_piece(void *context, piece leaves, strata_error *error) {
  (void)error;
  const recovery *job = context;
  const hp_space *space = &job->system->space;
  for (int k = leaves.begin; k < leaves.end; k++) {
    const int p = space->degree.at[k], n = element_shapes(p), inner = inner_shapes(p),
              first = first_rim_shape(p);
    const hp_element *e = element_on(&job->system->elements, k);
    const double *load = job->loads + space->place.at[k];
    const uint8_t *order = tables_of(space, k)->order;
    double x[MAX_SHAPES];
    gather_rim(p, space, k, job->x, x + first);
    for (int j = 0; j < inner; j++) x[j] = j < e->steps ? load[j] * *element_at(e, j, j) : load[j];
    for (int j = e->steps - 1; j >= 0; j--) {
      const double *column = element_at(e, 0, j);
      x[j] -=
          long_dot(n - first, column + first, x + first) + long_dot(inner - j - 1, column + j + 1, x + j + 1);
    }
    for (int i = 0; i < inner; i++) coefficients_of(job->f, k)[order[i]] = x[i];
    for (int i = first; i < n; i++) coefficients_of(job->f, k)[order[i]] = x[i];
  }
  return STRATA_OK;
}

double energy_on_leaf(const hp_system *system, const hp_function *f, int leaf, double c) {
  double shifted[MAX_NODES];
  memcpy(shifted, coefficients_of(f, leaf), (size_t)triangle_size(f->degree[leaf]) * sizeof *shifted);
  shifted[0] -= c;
  return element_form(element_on(&system->elements, leaf), tables_of(&system->space, leaf), shifted, shifted);
}

vec2 integrate_on_leaf(const hp_space *space, const hp_function *f, int leaf) {
  const triangle t = leaf_triangle(&space->leaves, leaf);
  double integrals[MAX_SHAPES];
  integrate_shapes(tables_of(space, leaf), space->leaves.geometry, &t, integrals);
  return (vec2){dot(triangle_size(f->degree[leaf]), integrals, coefficients_of(f, leaf)), integrals[0]};
}

static strata_status center(const hp_system *system, hp_function *f) {
  const hp_space *space = &system->space;
  const null_space *null = &system->null_space;
  SCOPED vec2 *sums = NULL; /* of f and of 1, for each component */
  TRY(ALLOCATE(sums, null->components.count));
  for (int k = 0; k < f->count; k++) {
    vec2 *sum = &sums[null->component_of_root[space->leaves.at[k].root]];
    *sum = plus(*sum, integrate_on_leaf(space, f, k));
  }
  for (int k = 0; k < f->count; k++) {
    const int c = null->component_of_root[space->leaves.at[k].root];
    if (null->components.at[c].singular) coefficients_of(f, k)[0] -= sums[c].x / sums[c].y;
  }
  return STRATA_OK;
}

strata_status recover_function(const hp_system *system, const double *x, const double *loads,
                               hp_function *f) {
  const hp_space *space = &system->space;
  TRY(function_init(f, space->leaves.count, space->degree.at));
  TRY(parallel_for(space->threads, f->count, GRAIN, recover_piece, &(recovery){system, x, loads, f}, NULL));
  return system->null_space.dimension ? center(system, f) : STRATA_OK;
}
