#include "domain/start.h"

void start_free(start_mesh *mesh) {
  free(mesh->points.at);
  free(mesh->rows.at);
  free(mesh->triangles.at);
  free(mesh->lines.at);
  arrays_free(&mesh->arrays);
  search_free(&mesh->search);
}

strata_status link_triangle(start_triangle *all, int t, map *sides) {
  for (int e = 0; e < 3; e++) {
    const int from = all[t].v[e], to = all[t].v[next3(e)];
    const int across = all[t].neighbor[e] = map_get(sides, key_of(to, from));
    if (across >= 0) all[across / 3].neighbor[across % 3] = 3 * t + e;
    TRY(map_set(sides, key_of(from, to), 3 * t + e));
  }
  return STRATA_OK;
}

double start_cell_value(const start_mesh *mesh, const strata_array *array, int component, int triangle,
                        int edge) {
  const start_triangle *t = &mesh->triangles.at[triangle];
  for (int line = edge < 0 ? -1 : t->line[edge]; line >= 0; line = mesh->lines.at[line].next) {
    const double value = array_value(array, mesh->lines.at[line].cell, component);
    if (value != 0 && !isnan(value)) return value;
  }
  return t->cell < 0 ? 0 : array_value(array, t->cell, component);
}

double start_point_value(const start_mesh *mesh, int column, int triangle, vec2 reference) {
  const int *v = mesh->triangles.at[triangle].v;
  const double first = start_row(mesh, v[0])[column];
  return first + reference.x * (start_row(mesh, v[1])[column] - first) +
         reference.y * (start_row(mesh, v[2])[column] - first);
}
