#include "domain/borders.h"

/* An array marks regions if it has at most FEW_VALUES + triangles / TRIANGLES_PER_REGION values. One that
 * numbers the cells or samples a field has more. */
enum { FEW_VALUES = 16, TRIANGLES_PER_REGION = 16 };

static uint64_t value_in(const start_mesh *mesh, const strata_array *array, int t) {
  return bits_of(start_cell_value(mesh, array, 0, t, -1));
}

strata_status list_region_arrays(const start_mesh *mesh, int_list *regions) {
  for (int i = 0; i < mesh->arrays.count; i++) {
    const strata_array *array = &mesh->arrays.at[i];
    SCOPED map seen = {0};
    bool marks = array->place == STRATA_ON_CELLS && array->components == 1;
    for (int t = 0; marks && t < mesh->triangles.count; t++) {
      TRY(map_set(&seen, value_in(mesh, array, t), 0));
      marks = seen.count <= FEW_VALUES + mesh->triangles.count / TRIANGLES_PER_REGION;
    }
    if (marks) TRY(PUSH(*regions, i));
  }
  return STRATA_OK;
}

bool is_border(const start_mesh *mesh, const int_list *regions, int side) {
  const int across = side_across(mesh, side);
  if (across < 0 || mesh->triangles.at[side / 3].line[side % 3] >= 0) return true;
  for (ptrdiff_t i = 0; i < regions->count; i++) {
    const strata_array *array = &mesh->arrays.at[regions->at[i]];
    if (value_in(mesh, array, side / 3) != value_in(mesh, array, across / 3)) return true;
  }
  return false;
}
