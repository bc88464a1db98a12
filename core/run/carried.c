/* The domain's arrays in a snapshot. */
#include "run/snapshot.h"

/* The user's own points keep their values to the last bit. */
double inherited_value(const exposure *e, int node, int column) {
  const weak_form *form = e->view.form;
  const vec2 point = e->view.mesh->points.at[node];
  if (node < e->run->start.points.count) return start_row(form->start, node)[column];
  const int fine = form->background ? background_at(form, e->node_roots[node], point, -1) : -1;
  const start_mesh *mesh = fine < 0 ? form->start : form->background;
  const int t = fine < 0 ? e->node_roots[node] : fine;
  const affine_map f = start_map(mesh, t);
  return start_point_value(mesh, column, t, affine_inverse(&f, point));
}

/* One that has the name of an array of ours becomes input_<name>. */
static strata_status add_like(const exposure *e, const strata_array *model, strata_type type,
                              void *values_pointer) {
  SCOPED char_list name = {0};
  for (;;) {
    const ptrdiff_t prefix = name.count;
    TRY(APPEND(name, model->name, (ptrdiff_t)strlen(model->name) + 1));
    if (!arrays_find(&e->out->arrays, name.at, model->place)) break;
    name.count = prefix;
    TRY(APPEND(name, "input_", 6));
  }
  return add_array(e, name.at, model->place, type, model->components, values_pointer);
}

static strata_status carry_cell_array(const exposure *e, const strata_array *array) {
  const size_t size = type_size(array->type) * (size_t)array->components;
  char *values;
  TRY(add_like(e, array, array->type, &values));
  for (int c = 0; c < e->out->cell_count; c++)
    if (e->out->source_cells[c] >= 0)
      memcpy(values + (size_t)c * size, (const char *)array->values + (size_t)e->out->source_cells[c] * size,
             size);
  return STRATA_OK;
}

static strata_status carry_point_array(const exposure *e, const strata_array *array, int first_column) {
  double *values;
  TRY(add_like(e, array, STRATA_DOUBLE, &values));
  for (int node = 0; node < e->out->point_count; node++)
    for (int k = 0; k < array->components; k++) *values++ = inherited_value(e, node, first_column + k);
  return STRATA_OK;
}

strata_status carry_input_arrays(const exposure *e) {
  const strata_array *array;
  for (int i = 0, column = 3; (array = arrays_at(&e->run->start.arrays, i)); i++) {
    TRY(array->place == STRATA_ON_CELLS ? carry_cell_array(e, array) : carry_point_array(e, array, column));
    if (array->place == STRATA_ON_POINTS) column += array->components;
  }
  return STRATA_OK;
}
