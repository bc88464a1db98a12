#include "mesh/seams.h"

/* An edge on the boundary, anticlockwise, and a cell that has it. */
typedef struct {
  int cell, from, to;
} cell_edge;

static int corner_with(const cell_record *cell, int vertex) {
  for (int k = 0; k < 3; k++)
    if (cell->vertex[k] == vertex) return k;
  return -1;
}

/* Goes down to the last cell that has the whole edge. If that is divided, sets the edge's halves and returns
 * true. */
static bool find_halves(const hierarchy *mesh, cell_edge *edge, cell_edge halves[2]) {
  const cell_record cell = hierarchy_cell(mesh, edge->cell);
  for (int c = cell.first_child; c < cell.first_child + cell.children; c++) {
    const cell_record child = hierarchy_cell(mesh, c);
    const int from = corner_with(&child, edge->from), to = corner_with(&child, edge->to);
    if (from >= 0 && to >= 0) {
      edge->cell = c;
      return find_halves(mesh, edge, halves);
    }
    if (from >= 0) halves[0] = (cell_edge){c, edge->from, child.vertex[next3(from)]};
    if (to >= 0) halves[1] = (cell_edge){c, child.vertex[previous3(to)], edge->to};
  }
  return cell.children;
}

static strata_status match_edges(hierarchy *mesh, int side, cell_edge own, cell_edge other,
                                 piece_list *pieces) {
  const start_mesh *start = mesh->geometry->start;
  cell_edge halves[2][2] = {0};
  for (;;) {
    const bool own_halved = find_halves(mesh, &own, halves[0]),
               other_halved = find_halves(mesh, &other, halves[1]);
    if (own_halved && other_halved) break;
    if (!own_halved && !other_halved)
      return PUSH(*pieces, (seam_piece){{side, label_of(start, side)->partner}, {own.cell, other.cell}});
    TRY(mesh->methods->force(mesh, own_halved ? other.cell : own.cell));
  }
  for (int k = 0; k < 2; k++)
    TRY(match_edges(mesh, side, halves[0][k], halves[1][runs_with_partner(start, side) ? k : 1 - k], pieces));
  return STRATA_OK;
}

static cell_edge whole_side(const hierarchy *mesh, int side) {
  const start_mesh *start = mesh->geometry->start;
  return (cell_edge){mesh->methods->cell_of_root(side / 3), side_vertex(start, side, 0),
                     side_vertex(start, side, 1)};
}

/* What conformity adds can reach a seam that has been matched, so the last pass is one that divides nothing.
 */
strata_status match_seams(hierarchy *mesh, piece_list *pieces) {
  const start_mesh *start = mesh->geometry->start;
  for (int cells = 0; cells < hierarchy_extent(mesh).cells;) {
    cells = hierarchy_extent(mesh).cells;
    pieces->count = 0;
    for (int side = 0; side < side_count(start); side++) {
      const side_label *label = label_of(start, side);
      if (label->partner >= 0 && label->follows)
        TRY(match_edges(mesh, side, whole_side(mesh, side), whole_side(mesh, label->partner), pieces));
    }
  }
  return STRATA_OK;
}
