#include "system/mesh.h"

#include "fem/coupling.h"

void system_mesh_free(system_mesh *mesh) {
  site_tables_free(&mesh->tables);
  leaves_free(&mesh->leaves);
  free(mesh->corner.at);
  free(mesh->partner.at);
}

/* Allocates `vertex`, with 1 + that of each node that is one. */
static strata_status number_nodes(const system_mesh *mesh, int **vertex, int *count) {
  const leaf_mesh *leaves = &mesh->leaves;
  TRY(ALLOCATE(*vertex, leaves->node_count));
  for (*count = 0; *count < mesh->form->start->points.count; ++*count) (*vertex)[*count] = *count + 1;
  for (int side = 0; side < 3 * leaves->count; side++) {
    int *own = &(*vertex)[leaf_nodes(leaves, side / 3)[side % 3]];
    if (!*own) *own = ++*count;
  }
  return STRATA_OK;
}

strata_status system_mesh_update(system_mesh *mesh) {
  SCOPED piece_list pieces = {0};
  SCOPED int *vertex = NULL;
  leaf_mesh *leaves = &mesh->leaves;
  if (mesh->form->has_ties) TRY(match_seams(mesh->hierarchy, &pieces));
  mesh->extent = hierarchy_extent(mesh->hierarchy);
  TRY(hierarchy_leaves(mesh->hierarchy, leaves));
  TRY(leaves_link(leaves));
  TRY(leaves_index(leaves));
  TRY(number_nodes(mesh, &vertex, &mesh->vertices));
  TRY(RESIZE(mesh->corner, 3 * (ptrdiff_t)leaves->count));
  for (int side = 0; side < mesh->corner.count; side++)
    mesh->corner.at[side] = vertex[leaf_nodes(leaves, side / 3)[side % 3]] - 1;
  TRY(RESIZE(mesh->partner, pieces.count ? mesh->corner.count : 0));
  EACH_ITEM (partner, mesh->partner) *partner = -1;
  EACH_ITEM (piece, pieces) {
    const seam_edge s = seam_edge_of(mesh->form, leaves, piece);
    for (int k = 0; k < 2; k++) mesh->partner.at[number_of_side(s.at[k])] = number_of_side(s.at[!k]);
  }
  return STRATA_OK;
}

/* Without a tag, it is the edge of its root that runs the same way. */
int start_side_of(const system_mesh *mesh, int side) {
  const leaf_mesh *leaves = &mesh->leaves;
  const int root = leaves->at[side / 3].root, other = leaves->across[side].triangle;
  int best = tagged_edge(leaves->at[side / 3].tags, side % 3);
  if (best >= 0) return 3 * root + best;
  if (other != NO_TRIANGLE && leaves->at[other].root == root) return -1;
  const vec2 along =
      minus(leaf_point(leaves, side / 3, next3(side % 3)), leaf_point(leaves, side / 3, side % 3));
  double most = -INFINITY;
  for (int own = 3 * root; own < 3 * root + 3; own++) {
    const vec2 edge = minus(along_side(mesh->form->start, own, 1), along_side(mesh->form->start, own, 0));
    const double agreement = inner(along, edge) / norm(edge);
    if (agreement > most) best = own;
    most = larger(most, agreement);
  }
  return best;
}

/* A bisection's new vertex is the peak of both children, and halves the parent's base. */
strata_status find_vertex_parents(const system_mesh *mesh, int (*parents)[2]) {
  SCOPED int *vertex = NULL;
  SCOPED bool *seen = NULL;
  int count;
  TRY(number_nodes(mesh, &vertex, &count));
  TRY(ALLOCATE(seen, mesh->extent.cells));
  for (int v = 0; v < count; v++) parents[v][0] = parents[v][1] = -1;
  for (int k = 0; mesh->hierarchy->tree && k < mesh->leaves.count; k++)
    for (cell_record cell = hierarchy_cell(mesh->hierarchy, mesh->leaves.at[k].cell);
         cell.parent != NO_TRIANGLE && !seen[cell.parent];) {
      const int peak = vertex[cell.vertex[2]] - 1;
      seen[cell.parent] = true;
      cell = hierarchy_cell(mesh->hierarchy, cell.parent);
      for (int end = 0; end < 2; end++) parents[peak][end] = vertex[cell.vertex[end]] - 1;
    }
  return STRATA_OK;
}

strata_status divide_all(const system_mesh *mesh) {
  SCOPED int_list cells = {0};
  for (int k = 0; k < mesh->leaves.count; k++) TRY(PUSH(cells, mesh->leaves.at[k].cell));
  return mesh->hierarchy->methods->divide(mesh->hierarchy, &cells, INT32_MAX, NULL);
}
