#include "system/guess.h"

typedef struct {
  double *locals; /* first, so that it can be SCOPED */
  const discrete_problem *d;
  extent earlier;
  const leaf_mesh *old;
  const hp_function *fields;
} interpolation;

/* Where leaves disagree, the last one wins. */
static strata_status interpolate_leaves(discrete_problem *d, interpolation *job, leaf_task fit,
                                        strata_error *error) {
  const modal_space *space = &d->space;
  TRY(ALLOCATE(job->locals, space->first_local.at[space->degree.count]));
  TRY(for_each_leaf(space, fit, job, error));
  for (int k = 0; k < space->degree.count; k++) {
    const int n = shapes_on(space, k);
    shape_link links[MAX_NODES];
    link_shapes(space, k, links);
    for (int i = 0; i < n * space->fields; i++)
      if (links[i % n].sign != 0)
        d->x.at[links[i % n].entry * space->fields + i / n] =
            links[i % n].sign * job->locals[space->first_local.at[k] + i];
  }
  return STRATA_OK;
}

static strata_status fit_initial_value(void *context, workspace *w, int leaf, strata_error *error) {
  const interpolation *job = context;
  const modal_space *space = &job->d->space;
  const degree_sites *sites = sites_on(space, leaf);
  const int n = sites->nodes.count;
  double *local = job->locals + space->first_local.at[leaf];
  sample_leaf(&w->sample, space->mesh, leaf, &sites->nodes, false);
  TRY(evaluate_program(&w->sample, &space->mesh->form->system->initial_value));
  for (int i = 0; i < space->fields * n; i++)
    if (!isfinite(local[i] = w->sample.values.at[i]))
      return REFUSE(error, "initial_value is not a finite number at %s",
                    describe_sample(&w->sample, i % n).text);
  for (int field = 0; field < space->fields; field++) fit_to_nodes(sites, local + field * n);
  return STRATA_OK;
}

strata_status guess_initial_value(discrete_problem *d, strata_error *error) {
  SCOPED interpolation job = {.d = d};
  return interpolate_leaves(d, &job, fit_initial_value, error);
}

void guess_level(discrete_problem *d, int guess) {
  const bool uneven = guess == 1;
  const int m = d->space.fields, on_vertices = d->space.mesh->vertices * m;
  double sum[MAX_FIELDS] = {0}, count[MAX_FIELDS] = {0};
  for (int i = 0; i < on_vertices; i++) {
    sum[i % m] += d->given.fixed.at[i] ? d->given.given.at[i] : 0;
    count[i % m] += d->given.fixed.at[i];
  }
  for (int i = 0; i < d->x.count; i++) {
    const double level = guess == 2        ? 1000
                         : guess == 3      ? -1
                         : sum[i % m] != 0 ? sum[i % m] / count[i % m]
                                           : 1;
    d->x.at[i] = level * ((i < on_vertices) +
                          (uneven ? (i < on_vertices ? 0.1 : -0.01) * fmod((i + 1) * M_SQRT2, 1) : 0));
  }
}

static strata_status fit_earlier(void *context, workspace *w, int leaf, strata_error *error) {
  (void)w;
  (void)error;
  const interpolation *job = context;
  const modal_space *space = &job->d->space;
  const system_mesh *mesh = space->mesh;
  const degree_sites *sites = sites_on(space, leaf);
  const affine_map map = leaf_map(&mesh->leaves, leaf);
  const int n = sites->nodes.count;
  double *local = job->locals + space->first_local.at[leaf];
  int cell = mesh->leaves.at[leaf].cell;
  const int same = cell < job->earlier.cells && !mesh->leaves.at[leaf].part
                       ? map_get(&job->old->of_cell, (uint64_t)cell)
                       : -1;
  if (same >= 0) {
    local_of_fields(space->fields, job->fields, same, sites->nodes.degree, local);
    return STRATA_OK;
  }
  while (cell >= job->earlier.cells) cell = hierarchy_cell(mesh->hierarchy, cell).parent;
  for (int i = 0; i < n; i++) {
    const location where = leaves_locate(job->old, cell, affine_point(&map, sites->nodes.point[i]));
    const int degree = job->fields->degree[where.leaf];
    shape_values at;
    shapes_at(degree, where.reference, &at);
    for (int field = 0; field < space->fields; field++)
      local[field * n + i] =
          long_dot(triangle_size(degree), at.value, coefficients_of(&job->fields[field], where.leaf));
  }
  for (int field = 0; field < space->fields; field++) fit_to_nodes(sites, local + field * n);
  return STRATA_OK;
}

strata_status guess_from_earlier(discrete_problem *d, extent earlier, const hp_function *fields) {
  const hierarchy *mesh = d->space.mesh->hierarchy;
  SCOPED_BY(leaves_free) leaf_mesh old = {0};
  SCOPED interpolation job = {NULL, d, earlier, &old, fields};
  TRY(mesh->methods->leaves(mesh, earlier, NULL, &old));
  TRY(leaves_index(&old));
  return interpolate_leaves(d, &job, fit_earlier, NULL);
}
