#include "mesh/forest_hierarchy.h"

#include "mesh/forest_leaves.h"

static strata_status init(hierarchy *mesh) {
  TRY(ALLOCATE(mesh->forest, 1));
  return forest_init(mesh->forest, mesh->division, mesh->geometry->start);
}

static void release(hierarchy *mesh) {
  if (mesh->forest) forest_free(mesh->forest);
  free(mesh->forest);
}

/* A new vertex adds one leaf on the boundary and two inside. With T leaves and B edges on the boundary there
 * are (3T + B)/2 edges. */
static extent present(const hierarchy *mesh) {
  const forest *f = mesh->forest;
  const ptrdiff_t p = mesh->layout.degree, added = f->points.count - f->start->points.count,
                  leaves =
                      f->start->triangles.count + 2 * added - (f->boundary_edges - f->start_boundary_edges),
                  nodes = f->points.count + (3 * leaves + f->boundary_edges) / 2 * (p - 1) +
                          leaves * (p - 1) * (p - 2) / 2;
  return (extent){(int)f->triangles.count, (int)f->points.count, (int)leaves,
                  nodes < INT_MAX ? (int)nodes : INT_MAX};
}

static int cell_of_root(int root) { return root; }

static cell_record describe(const hierarchy *mesh, int t) {
  const forest *f = mesh->forest;
  const forest_triangle *cell = &f->triangles.at[t];
  return (cell_record){{forest_corner(f, cell, 0), forest_corner(f, cell, 1), forest_corner(f, cell, 2)},
                       {cell->v[0], cell->v[1], cell->v[2]},
                       cell->parent,
                       cell->child,
                       cell->children,
                       cell->generation};
}

static bool can_divide(const hierarchy *mesh, int t) {
  const forest *f = mesh->forest;
  const forest_triangle *cell = &f->triangles.at[t];
  const int base = longest_edge_of(f, cell);
  return is_long_enough(mesh, cell->root, forest_corner(f, cell, base), forest_corner(f, cell, next3(base)));
}

static strata_status divide(hierarchy *mesh, const int_list *cells, int limit, int_list *refused) {
  forest *f = mesh->forest;
  f->first_new = (int)f->triangles.count;
  for (ptrdiff_t i = 0; i < cells->count && present(mesh).nodes < limit; i++) {
    const int t = cells->at[i];
    if (f->triangles.at[t].children) continue;
    if (can_divide(mesh, t))
      TRY(forest_divide(f, t));
    else if (refused)
      TRY(PUSH(*refused, t));
  }
  return STRATA_OK;
}

static strata_status force(hierarchy *mesh, int t) { return forest_divide(mesh->forest, t); }

static strata_status list_at_vertex(const forest *f, int t, int vertex, int_list *cells) {
  const forest_triangle *cell = &f->triangles.at[t];
  if (cell->v[0] != vertex && cell->v[1] != vertex && cell->v[2] != vertex) return STRATA_OK;
  for (int c = 0; c < cell->children; c++) TRY(list_at_vertex(f, cell->child + c, vertex, cells));
  return cell->children ? STRATA_OK : PUSH(*cells, t);
}

static strata_status cells_at_corner(const hierarchy *mesh, int root, int corner, int_list *cells) {
  return list_at_vertex(mesh->forest, root, mesh->forest->triangles.at[root].v[corner], cells);
}

/* Green halves stay until their cell is divided. A whole cell also goes when a vertex comes to hang on it. */
static int count_replaced(const hierarchy *mesh, extent earlier) {
  const forest *f = mesh->forest;
  int count = 0;
  for (int t = 0; t < earlier.cells; t++) {
    if (!was_undivided(f, earlier, t)) continue;
    if (green_edge(f, earlier, t) >= 0)
      count += f->triangles.at[t].children ? 2 : 0;
    else
      count += has_hanging_vertex(f, t);
  }
  return count;
}

const hierarchy_methods FOREST_METHODS = {.init = init,
                                          .free = release,
                                          .extent = present,
                                          .cell_of_root = cell_of_root,
                                          .cell = describe,
                                          .can_divide = can_divide,
                                          .divide = divide,
                                          .force = force,
                                          .cells_at_corner = cells_at_corner,
                                          .leaves = forest_leaves,
                                          .count_replaced = count_replaced,
                                          .visit_divisions = forest_visit_divisions};
