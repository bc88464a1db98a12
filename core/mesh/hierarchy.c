#include "mesh/hierarchy.h"

#include "mesh/division.h"

strata_status hierarchy_init(hierarchy *mesh, const division_kind *division, const geometry *g, int degree) {
  const ptrdiff_t roots = g->start->triangles.count;

  *mesh = (hierarchy){division->methods, division, g, .generations = division->generations};
  layout_init(&mesh->layout, degree);
  TRY(ALLOCATE(mesh->finest, roots));
  TRY(ALLOCATE(mesh->root_tags, roots));
  for (int i = 0; i < 3 * roots; i++)
    if (label_of(g->start, i)->condition != NO_CONDITION) mesh->root_tags[i / 3] |= tag_of(i % 3, i % 3);
  return mesh->methods->init(mesh);
}

void hierarchy_free(hierarchy *mesh) {
  if (mesh->methods) mesh->methods->free(mesh);
  free(mesh->root_tags);
  free(mesh->finest);
}

strata_status hierarchy_leaves(const hierarchy *mesh, leaf_mesh *leaves) {
  leaves_free(leaves);
  return mesh->methods->leaves(mesh, hierarchy_extent(mesh), NULL, leaves);
}

int hierarchy_locate(const hierarchy *mesh, extent state, int root, vec2 point) {
  int found = mesh->methods->cell_of_root(root);
  for (cell_record cell = hierarchy_cell(mesh, found); cell.children && cell.first_child < state.cells;) {
    const int first = cell.first_child, end = first + cell.children;
    double deepest = -INFINITY;
    for (int c = first; c < end && deepest < 0; c++) {
      const cell_record child = hierarchy_cell(mesh, c);
      const affine_map map = affine_of(child.corner[0], child.corner[1], child.corner[2]);
      const double depth = depth_inside(affine_inverse(&map, point));
      if (c > first && !(depth > deepest)) continue;
      deepest = depth;
      found = c;
      cell = child;
    }
  }
  return found;
}
