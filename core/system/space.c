#include "system/space.h"

#include <limits.h>

/* An unknown of a system takes about ten times as long as a node of the scalar equation. */
enum { WORK_OF_UNKNOWN = 10 };

void modal_space_free(modal_space *space) {
  free(space->degree.at);
  free(space->side_degree.at);
  free(space->first_mode.at);
  free(space->first_inner.at);
  free(space->first_local.at);
}

strata_status modal_space_update(modal_space *space, system_mesh *mesh) {
  const int leaves = mesh->leaves.count;
  const uint8_t *degree = space->degree.at;
  space->mesh = mesh;
  space->fields = field_count(mesh);
  TRY(RESIZE(space->side_degree, 3 * (ptrdiff_t)leaves));
  TRY(RESIZE(space->first_mode, 3 * (ptrdiff_t)leaves));
  TRY(RESIZE(space->first_inner, leaves));
  TRY(EXTEND(space->first_local, (ptrdiff_t)leaves + 1));
  for (int k = 0; k < leaves; k++) {
    space->first_local.at[k + 1] = space->first_local.at[k] + space->fields * shapes_on(space, k);
    TRY(prepare_sites(&mesh->tables, degree[k],
                      !mesh->form->system->equation.nonlinear && !mesh->form->geometry->axisymmetric,
                      mesh->form->system->equation.convected));
  }
  if (space->first_local.at[leaves] > INT_MAX) return STRATA_NO_MEMORY;
  int count = mesh->vertices;
  for (int side = 0; side < 3 * leaves; side++) {
    const int other = other_side(mesh, side), across = number_of_side(mesh->leaves.across[side]);
    const bool second = across >= 0 && across < side;
    space->side_degree.at[side] = (uint8_t)min_int(degree[side / 3], degree[(other < 0 ? side : other) / 3]);
    space->first_mode.at[side] = second ? ~space->first_mode.at[across] : count;
    count += second ? 0 : space->side_degree.at[side] - 1;
  }
  space->skeleton = count;
  for (int k = 0; k < leaves; count += inner_shapes(degree[k++])) space->first_inner.at[k] = count;
  space->entries = count;
  space->threads = threads_for(mesh->most_threads, WORK_OF_UNKNOWN * (ptrdiff_t)vector_size(space));
  return STRATA_OK;
}

shape_link link_on_side(const modal_space *space, int side, int index) {
  if (index < 2) return (shape_link){vertex_of(space->mesh, side, index), 1};
  if (index > space->side_degree.at[side]) return (shape_link){0, 0};
  const int first = space->first_mode.at[side];
  return first < 0 ? (shape_link){~first + index - 2, (float)reversal(index)}
                   : (shape_link){first + index - 2, 1};
}

void link_shapes(const modal_space *space, int leaf, shape_link *links) {
  int inner = space->first_inner.at[leaf];
  for (int e = 0; e < 3; e++) *links++ = link_on_side(space, 3 * leaf + e, 0);
  for (int k = 2; k <= space->degree.at[leaf]; k++) {
    for (int e = 0; e < 3; e++) *links++ = link_on_side(space, 3 * leaf + e, k);
    for (int i = 2; i < k; i++) *links++ = (shape_link){inner++, 1};
  }
}

void gather_local(const modal_space *space, int leaf, const double *x, double *local) {
  shape_link links[MAX_NODES];
  link_shapes(space, leaf, links);
  for (int field = 0, n = shapes_on(space, leaf); field < space->fields; field++)
    for (int i = 0; i < n; i++) *local++ = links[i].sign * x[links[i].entry * space->fields + field];
}

void scatter_local(const modal_space *space, int leaf, const double *local, double *y) {
  shape_link links[MAX_NODES];
  link_shapes(space, leaf, links);
  for (int field = 0, n = shapes_on(space, leaf); field < space->fields; field++)
    for (int i = 0; i < n; i++) y[links[i].entry * space->fields + field] += links[i].sign * *local++;
}

void copy_between(const modal_space *from_space, const double *from, const modal_space *to_space,
                  double *to) {
  const int m = to_space->fields;
  zero_between(to, 0, vector_size(to_space), sizeof *to);
  for (int k = 0; k < to_space->degree.count; k++) {
    shape_link a[MAX_NODES], b[MAX_NODES];
    link_shapes(from_space, k, a);
    link_shapes(to_space, k, b);
    for (int i = 0; i < min_int(shapes_on(from_space, k), shapes_on(to_space, k)); i++)
      for (int field = 0; field < m && a[i].sign * b[i].sign != 0; field++)
        to[b[i].entry * m + field] = from[a[i].entry * m + field];
  }
}

/* An hp_function has 1 in the place of the first barycentric coordinate. */
static strata_status export_fields(const modal_space *space, const double *x, hp_function *fields) {
  for (int field = 0; field < space->fields; field++)
    TRY(function_init(&fields[field], (int)space->degree.count, space->degree.at));
  for (int k = 0; k < space->degree.count; k++) {
    double local[MAX_LOCAL];
    gather_local(space, k, x, local);
    for (int field = 0, n = shapes_on(space, k); field < space->fields; field++) {
      double *c = memcpy(coefficients_of(&fields[field], k), local + field * n, (size_t)n * sizeof *c);
      c[1] -= c[0];
      c[2] -= c[0];
    }
  }
  return STRATA_OK;
}

strata_status export_vectors(const modal_space *space, int count, const double *vectors, field_list *fields) {
  fields_free(fields);
  TRY(EXTEND(*fields, count * space->fields));
  for (int k = 0; k < count; k++)
    TRY(export_fields(space, vectors + (ptrdiff_t)k * vector_size(space), fields->at + k * space->fields));
  return STRATA_OK;
}

void local_of_fields(int count, const hp_function *fields, int leaf, int degree, double *local) {
  for (int field = 0, n = triangle_size(degree); field < count; field++, local += n) {
    const double *c = coefficients_of(&fields[field], leaf);
    for (int i = 0; i < n; i++) local[i] = i < triangle_size(fields[field].degree[leaf]) ? c[i] : 0;
    local[1] += c[0];
    local[2] += c[0];
  }
}
