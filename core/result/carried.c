#include "result/carried.h"

#include "form/background.h"

/* The user's own points keep their values to the last bit. */
static double inherited_value(const snapshot_builder *b, int node, int column) {
  const weak_form *form = &b->form;
  const vec2 point = node_point(&b->leaves, b->node_roots[node], node);
  if (node < b->run->start.points.count) return start_row(form->start, node)[column];
  const int fine = form->background ? background_at(form, b->node_roots[node], point, -1) : -1;
  const start_mesh *mesh = fine < 0 ? form->start : form->background;
  const int t = fine < 0 ? b->node_roots[node] : fine;
  const affine_map f = start_map(mesh, t);
  return start_point_value(mesh, column, t, affine_inverse(&f, point));
}

/* One that has the name of an array of ours becomes input_<name>. */
static strata_status add_like(const snapshot_builder *b, const strata_array *model, strata_type type,
                              void *values_pointer) {
  SCOPED char_list name = {0};
  for (;;) {
    const ptrdiff_t prefix = name.count;
    TRY(APPEND(name, model->name, (ptrdiff_t)strlen(model->name) + 1));
    if (!arrays_find(&b->out->arrays, name.at, model->place)) break;
    name.count = prefix;
    TRY(APPEND(name, "input_", 6));
  }
  return add_array(b, name.at, model->place, type, model->components, values_pointer);
}

static strata_status carry_cell_array(const snapshot_builder *b, const strata_array *array) {
  const size_t size = type_size(array->type) * (size_t)array->components;
  char *values;
  TRY(add_like(b, array, array->type, &values));
  for (int c = 0; c < b->out->cell_count; c++)
    if (b->out->source_cells[c] >= 0)
      memcpy(values + (size_t)c * size, (const char *)array->values + (size_t)b->out->source_cells[c] * size,
             size);
  return STRATA_OK;
}

static strata_status carry_point_array(const snapshot_builder *b, const strata_array *array,
                                       int first_column) {
  double *values;
  TRY(add_like(b, array, STRATA_DOUBLE, &values));
  for (int node = 0; node < b->leaves.node_count; node++)
    for (int k = 0; k < array->components; k++) *values++ = inherited_value(b, node, first_column + k);
  return STRATA_OK;
}

strata_status carry_input_arrays(const snapshot_builder *b) {
  const strata_array *array;
  for (int i = 0, column = 3; (array = arrays_at(&b->run->start.arrays, i)); i++) {
    if (array->place == STRATA_ON_CELLS)
      TRY(carry_cell_array(b, array));
    else if (strcmp(array->name, NODE_NUMBERS) != 0) /* which would be of another mesh */
      TRY(carry_point_array(b, array, column));
    if (array->place == STRATA_ON_POINTS) column += array->components;
  }
  return STRATA_OK;
}
