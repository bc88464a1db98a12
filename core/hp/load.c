#include "hp/load.h"

#include "fem/jump_load.h"

enum { GRAIN = 16 };

void hp_load_free(hp_load *load) {
  free(load->of_leaf.at);
  free(load->b.at);
  free(load->oscillation.at);
  free(load->of_cell.at);
}

static strata_status clear(hp_load *load, const hp_space *space) {
  load->of_leaf.count = load->b.count = load->oscillation.count = 0;
  TRY(EXTEND(load->of_leaf, space->place.at[space->leaves.count]));
  TRY(EXTEND(load->oscillation, space->leaves.count));
  return EXTEND(load->b, space->size);
}

/* From the load of each shape, up to one degree more than the leaf has. */
VECTORIZED void condense(const hp_system *system, int leaf, const double *of_shapes, double *restrict out) {
  const hp_element *e = element_on(&system->elements, leaf);
  const int p = e->key.degree, n = element_shapes(p), first = inner_shapes(p);
  double passed[MAX_SHAPES];
  for (int i = 0; i < n; i++) out[i] = of_shapes[tables_of(&system->space, leaf)->order[i]];
  zero_between(out, e->steps, first, sizeof *out);
  if (!e->steps) return;
  for (int j = 0; j < e->steps; j++)
    for (int i = j + 1; i < e->steps; i++) out[i] -= *element_at(e, i, j) * out[j];
  block_product(n - first, e->steps, n, element_at(e, first, 0), out, passed);
  for (int i = first; i < n; i++) out[i] -= passed[i - first];
}

static void add_to_system(hp_load *load, const hp_space *space, int leaf, const double *condensed) {
  const int p = space->degree.at[leaf];
  scatter_rim(p, space, leaf, condensed + first_rim_shape(p), load->b.at);
}

/* The solver takes a constant off the source of each singular component, at the vertices. This is the same
 * for the modes. */
static strata_status balance_modes(hp_load *load, const hp_system *system) {
  const hp_space *space = &system->space;
  const null_space *null = &system->null_space;
  SCOPED double *sums = NULL;
  TRY(ALLOCATE(sums, null->components.count));
  for (int i = 0; i < space->leaves.node_count; i++) sums[null->component_of_node.at[i]] += load->b.at[i];
  for (int k = 0; k < space->leaves.count; k++) {
    const triangle t = leaf_triangle(&space->leaves, k);
    const int c = null->component_of_root[t.root], n = element_shapes(space->degree.at[k]);
    double change[MAX_SHAPES], condensed[MAX_SHAPES];
    if (!null->components.at[c].singular) continue;
    integrate_shapes(tables_of(space, k), space->leaves.geometry, &t, change);
    for (int i = 0; i < n; i++) change[i] *= i < 3 ? 0 : -sums[c] / null->components.at[c].area;
    condense(system, k, change, condensed);
    add_to_system(load, space, k, condensed);
    for (int i = 0; i < n; i++) load->of_leaf.at[space->place.at[k] + i] += condensed[i];
  }
  return STRATA_OK;
}

static strata_status assemble(hp_load *load, const hp_system *system) {
  const hp_space *space = &system->space;
  for (int k = 0; k < space->leaves.count; k++)
    add_to_system(load, space, k, load->of_leaf.at + space->place.at[k]);
  return system->null_space.dimension ? balance_modes(load, system) : STRATA_OK;
}

strata_status condense_load(hp_load *load, const hp_system *system, const hp_function *functional) {
  TRY(clear(load, &system->space));
  for (int k = 0; k < functional->count; k++) {
    double of_shapes[MAX_SHAPES] = {0};
    memcpy(of_shapes, coefficients_of(functional, k),
           (size_t)triangle_size(functional->degree[k]) * sizeof *of_shapes);
    condense(system, k, of_shapes, load->of_leaf.at + system->space.place.at[k]);
  }
  return assemble(load, system);
}

/* ---- The problem's own ---- */

typedef struct {
  hp_load *load;
  const hp_system *system;
  const hp_load *before;
} integration;

VECTORIZED strata_status integrate_inside(const integration *job, int leaf, double *of_shapes,
                                          strata_error *error) {
  const hp_space *space = &job->system->space;
  const weak_form *form = space->d->form;
  const degree_tables *tables = tables_of(space, leaf);
  const int p = space->degree.at[leaf];
  double nodal[MAX_NODES];
  const element_load target = {leaf_triangle(&space->leaves, leaf), space->leaves.at[leaf].cell,
                               element_on(&job->system->elements, leaf)->scale, nodal,
                               &job->load->oscillation.at[leaf]};
  if (!source_varies(form, target.shape.root)) {
    const vec2 centre = start_centroid(form->start, target.shape.root);
    double f;
    TRY(form_sample(form, &form->source,
                    &(evaluation_points){1, 1, &centre.x, &centre.y, &target.shape.root, NULL}, &f, error));
    for (int i = 0; i < element_shapes(p); i++) of_shapes[i] = f * target.shape.area * tables->mean[i];
    return STRATA_OK;
  }
  TRY(integrate_leaf(form, &tables->nodal, &target, error));
  if (form->source.steps.results) TRY(correct_loads_at_jumps(form, &tables->nodal, 1, &target, error));
  product(element_shapes(p), triangle_size(p), tables->of_nodal_load, nodal, of_shapes);
  return STRATA_OK;
}

static strata_status add_given_fluxes(const hp_space *space, int leaf, double *of_shapes,
                                      strata_error *error) {
  const int p = space->degree.at[leaf];
  for (int e = 0; e < 3; e++) {
    const boundary_edge edge = leaf_edge(space->d->form, &space->leaves, leaf, e);
    if (!is_flux(&edge)) continue;
    edge_samples samples;
    TRY(sample_edge(space->d->form, &tables_of(space, leaf)->nodal, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      const vec2 point = along_edge(e, samples.t[q]);
      const double inflow = samples.weight[q] * samples.g[q];
      double at[MAX_DEGREE + 2];
      if (inflow == 0) continue;
      edge_shapes_at(p + 1, samples.t[q], at);
      of_shapes[0] += inflow;
      of_shapes[1] += inflow * point.x;
      of_shapes[2] += inflow * point.y;
      for (int k = 2; k <= p + 1; k++) of_shapes[edge_shape(e, k)] += inflow * at[k];
    }
  }
  return STRATA_OK;
}

static strata_status hold_inner_modes(const hp_system *system, int leaf, double *condensed,
                                      strata_error *error) {
  const hp_element *e = element_on(&system->elements, leaf);
  const int p = e->key.degree, inner = inner_shapes(p);
  double g[MAX_NODES];
  TRY(fit_region(&system->given, &system->space, leaf, g, error));
  for (int j = 0; j < inner; j++) {
    condensed[j] = g[tables_of(&system->space, leaf)->order[j]];
    for (int i = inner; i < element_shapes(p); i++) condensed[i] -= *element_at(e, i, j) * condensed[j];
  }
  return STRATA_OK;
}

static bool take_over(const integration *job, int leaf) {
  const hp_space *space = &job->system->space;
  const int cell = space->leaves.at[leaf].cell, p = space->degree.at[leaf];
  if (cell >= job->before->of_cell.count || job->before->of_cell.at[cell].degree != p) return false;
  const loaded_cell *old = &job->before->of_cell.at[cell];
  memcpy(job->load->of_leaf.at + space->place.at[leaf], job->before->of_leaf.at + old->place,
         (size_t)element_shapes(p) * sizeof(double));
  job->load->oscillation.at[leaf] = job->before->oscillation.at[old->leaf];
  return true;
}

/* Balancing changes the loads. */
static strata_status note_cells(hp_load *load, const hp_system *system) {
  const hp_space *space = &system->space;
  if (!space->d->form->has_source || system->null_space.dimension) return STRATA_OK;
  TRY(EXTEND(load->of_cell, hierarchy_extent(space->d->mesh).cells));
  for (int k = 0; k < space->leaves.count; k++)
    load->of_cell.at[space->leaves.at[k].cell] = (loaded_cell){k, space->degree.at[k], space->place.at[k]};
  return STRATA_OK;
}

static strata_status integrate_piece(void *context, piece leaves, strata_error *error) {
  const integration *job = context;
  const hp_space *space = &job->system->space;
  for (int k = leaves.begin; k < leaves.end; k++) {
    if (take_over(job, k)) continue;
    double of_shapes[MAX_SHAPES] = {0}, *condensed = job->load->of_leaf.at + space->place.at[k];
    if (space->d->form->has_source) TRY(integrate_inside(job, k, of_shapes, error));
    if (space->leaves.at[k].tags) TRY(add_given_fluxes(space, k, of_shapes, error));
    if (space->d->form->has_source || space->leaves.at[k].tags)
      condense(job->system, k, of_shapes, condensed);
    if (condition_over(space, k)) TRY(hold_inner_modes(job->system, k, condensed, error));
  }
  return STRATA_OK;
}

strata_status integrate_load(hp_load *load, const hp_system *system, strata_error *error) {
  const hp_space *space = &system->space;
  SCOPED_BY(hp_load_free) hp_load before = *load;
  *load = (hp_load){0};
  TRY(clear(load, space));
  TRY(note_cells(load, system));
  TRY(parallel_for(space->threads, space->leaves.count, GRAIN, integrate_piece,
                   &(integration){load, system, &before}, error));
  add_nodal_loads(space->d->form, &space->coupling, load->b.at);
  return assemble(load, system);
}
