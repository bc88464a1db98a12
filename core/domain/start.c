#include "domain/start.h"

void start_free(start_mesh *mesh) {
  free(mesh->points.at);
  free(mesh->rows.at);
  free(mesh->triangles.at);
  free(mesh->lines.at);
  free(mesh->named_points.at);
  free(mesh->charts.at);
  free(mesh->lost_jumps.at);
  arrays_free(&mesh->arrays);
  search_free(&mesh->search);
}

double start_line_value(const start_mesh *mesh, const strata_array *array, int component, int side,
                        bool with_points) {
  double of_points = 0;
  for (int i = mesh->triangles.at[side / 3].line[side % 3]; i >= 0; i = mesh->lines.at[i].next) {
    const start_line *line = &mesh->lines.at[i];
    const double value = array_value(array, line->cell, component);
    if (value == 0 || isnan(value)) continue;
    if (line->other_cell < 0) return value;
    if (with_points && array_value(array, line->other_cell, component) == value) of_points = value;
  }
  return of_points;
}

double start_cell_value(const start_mesh *mesh, const strata_array *array, int component, int triangle,
                        int edge) {
  const int cell = mesh->triangles.at[triangle].cell;
  const double of_line = edge < 0 ? 0 : start_line_value(mesh, array, component, 3 * triangle + edge, true);
  return of_line != 0 || cell < 0 ? of_line : array_value(array, cell, component);
}

double start_point_value(const start_mesh *mesh, int column, int triangle, vec2 reference) {
  const int *v = mesh->triangles.at[triangle].v;
  const double first = start_row(mesh, v[0])[column];
  return first + reference.x * (start_row(mesh, v[1])[column] - first) +
         reference.y * (start_row(mesh, v[2])[column] - first);
}
