#include "system/transfer.h"

#include "system/sample.h"

int leaf_under(const origin *from, const leaf_mesh *leaves, int leaf) {
  const affine_map map = leaf_map(leaves, leaf);
  const vec2 centre = affine_point(&map, CENTROID);
  return leaves_locate(from->leaves,
                       hierarchy_locate(from->hierarchy, from->extent, leaves->at[leaf].root, centre), centre)
      .leaf;
}

void join_locals(const modal_space *space, const double *locals, double *x) {
  for (int k = 0; k < space->degree.count; k++) {
    const int n = shapes_on(space, k);
    shape_link links[MAX_NODES];
    link_shapes(space, k, links);
    for (int field = 0; field < space->fields; field++, locals += n)
      for (int i = 0; i < n; i++)
        if (links[i].sign != 0) x[links[i].entry * space->fields + field] = links[i].sign * locals[i];
  }
}

typedef struct {
  double *locals; /* first, so that it can be SCOPED; for each vector, those of all leaves */
  const modal_space *space;
  const origin *from;
  int count;
  const hp_function *fields;
} interpolation;

/* Of field k, as they are counted through all vectors. */
static double *local_of(const interpolation *job, int leaf, int k) {
  const modal_space *space = job->space;
  return job->locals + k / space->fields * space->first_local.at[space->degree.count] +
         space->first_local.at[leaf] + k % space->fields * shapes_on(space, leaf);
}

/* The cell of the origin that has all of a leaf, or NO_TRIANGLE. `same` gets the origin's leaf if it is that
 * leaf, or else -1. */
static int cell_around(const interpolation *job, int k, int *same) {
  const system_mesh *mesh = job->space->mesh;
  const origin *from = job->from;
  const leaf *own = &mesh->leaves.at[k];
  int cell = own->cell;
  if (from->hierarchy == mesh->hierarchy) {
    *same = cell < from->extent.cells && !own->part ? map_get(&from->leaves->of_cell, (uint64_t)cell) : -1;
    while (cell >= from->extent.cells) cell = hierarchy_cell(mesh->hierarchy, cell).parent;
    return cell;
  }
  const int under = leaf_under(from, &mesh->leaves, k);
  *same = from->leaves->at[under].generation == own->generation ? under : -1;
  return from->leaves->at[under].generation <= own->generation ? from->leaves->at[under].cell : NO_TRIANGLE;
}

static strata_status interpolate_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  (void)w;
  (void)error;
  const interpolation *job = context;
  const origin *from = job->from;
  const leaf_mesh *leaves = &job->space->mesh->leaves;
  const degree_sites *sites = sites_on(job->space, leaf);
  const affine_map map = leaf_map(leaves, leaf);
  const int fields = job->count * job->space->fields;
  int same;
  const int cell = cell_around(job, leaf, &same);
  for (int k = 0; k < fields && same >= 0; k++)
    local_of_fields(1, job->fields + k, same, sites->nodes.degree, local_of(job, leaf, k));
  for (int i = 0; i < sites->nodes.count && same < 0; i++) {
    const vec2 point = affine_point(&map, sites->nodes.point[i]);
    const location where = leaves_locate(
        from->leaves,
        cell != NO_TRIANGLE ? cell
                            : hierarchy_locate(from->hierarchy, from->extent, leaves->at[leaf].root, point),
        point);
    const int degree = job->fields->degree[where.leaf];
    shape_values at;
    shapes_at(degree, where.reference, &at);
    for (int k = 0; k < fields; k++)
      local_of(job, leaf, k)[i] =
          long_dot(triangle_size(degree), at.value, coefficients_of(&job->fields[k], where.leaf));
  }
  for (int k = 0; k < fields && same < 0; k++) fit_to_nodes(sites, local_of(job, leaf, k));
  return STRATA_OK;
}

strata_status interpolate_fields(const modal_space *space, const origin *from, int count,
                                 const hp_function *fields, double *vectors) {
  const ptrdiff_t size = space->first_local.at[space->degree.count];
  SCOPED interpolation job = {NULL, space, from, count, fields};
  TRY(ALLOCATE(job.locals, count * size));
  TRY(for_each_leaf(space, interpolate_leaf, &job, NULL));
  for (ptrdiff_t k = 0; k < count; k++)
    join_locals(space, job.locals + k * size, vectors + k * vector_size(space));
  return STRATA_OK;
}

strata_status interpolate_earlier(const modal_space *space, extent earlier, int count,
                                  const hp_function *fields, double *vectors) {
  const hierarchy *mesh = space->mesh->hierarchy;
  SCOPED_BY(leaves_free) leaf_mesh old = {0};
  TRY(mesh->methods->leaves(mesh, earlier, NULL, &old));
  TRY(leaves_index(&old));
  return interpolate_fields(space, &(origin){mesh, earlier, &old}, count, fields, vectors);
}
