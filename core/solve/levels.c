/* Sorts the pairs, edges and vertices of the tree into levels. Only the fringe is made anew in each phase. */
#include "solve/multigrid.h"

static void clear_levels(multigrid *mg) {
  for (ptrdiff_t l = 0; l < mg->levels.count; l++)
    for (level_part *part = mg->levels.at[l].parts; part <= mg->levels.at[l].parts + SEAM; part++) {
      void *const lists[] = {part->pairs.at,          part->edges.at,          part->vertices.at,
                             part->fringe.at,         part->inner_residual.at, part->edge_residual.at,
                             part->vertex_residual.at};
      for (int i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
    }
  mg->levels.count = mg->top.count = mg->late.count = mg->sorted_pairs = 0;
}

void multigrid_free(multigrid *mg) {
  clear_levels(mg);
  stencils_free(&mg->stencils);
  free(mg->levels.at);
  free(mg->late.at);
  free(mg->top.at);
  free(mg->rows.at);
}

KERNEL strata_status add_vertex(multigrid *mg, const partition *cut, int vertex, int l) {
  while (mg->top.at[vertex] < l && !mg->space->fixed.at[vertex]) {
    int_list *vertices = &mg->levels.at[++mg->top.at[vertex]].parts[cut->owner.at[vertex]].vertices;
    TRY(PUSH(*vertices, vertex));
  }
  return STRATA_OK;
}

KERNEL strata_status add_edge(int p, multigrid *mg, const partition *cut, int t, level *home) {
  const tree *mesh = &mg->space->mesh;
  const int other = across_on_level(mesh, t).triangle;
  int part = cut->part.at[t >> 2];
  if (other != NO_TRIANGLE) {
    if (other < t && level_of(mesh, other) == level_of(mesh, t)) return STRATA_OK; /* listed by the other */
    part = common_part(part, cut->part.at[other >> 2]);
  }
  if (mg->space->fixed.at[node_of(p, mesh, t, edge_node(p, 0, 1))]) return STRATA_OK;
  return PUSH(home->parts[part].edges, t);
}

KERNEL strata_status add_pair(int p, multigrid *mg, const partition *cut, int j) {
  const tree *mesh = &mg->space->mesh;
  const pair divided = mesh->pairs.at[j];
  const int l = divided.level, midpoint = pair_vertex(p, mesh, j, 4);
  while (RARELY(mg->levels.count <= l)) TRY(PUSH(mg->levels, (level){0}));
  level *home = &mg->levels.at[l];
  mg->top.at[midpoint] = (uint16_t)(mg->space->fixed.at[midpoint] ? 0 : l);
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++) TRY(add_vertex(mg, cut, pair_vertex(p, mesh, j, i), l));
  if (p > 1)
    EACH_CHILD (t, j, sides_of(&divided) == 2 ? 0xF : 0x3) TRY(add_edge(p, mg, cut, t, home));
  for (int s = 0; s < sides_of(&divided); s++)
    if (RARELY(level_of(mesh, divided.parent[s]) + 1 < l)) TRY(PUSH(mg->late, divided.parent[s]));
  home->pairs++;
  int_list *pairs = &home->parts[cut->part.at[j]].pairs;
  return PUSH(*pairs, j);
}

/* Adds t to the fringe of the levels above its own and below `end`, as far as one of its vertices is black.
 */
KERNEL strata_status add_fringe(int p, multigrid *mg, int part, int t, int end) {
  const tree *mesh = &mg->space->mesh;
  int top = 0;
  for (int corner = 0; corner < 3; corner++) top = max_int(top, mg->top.at[node_of(p, mesh, t, corner)]);
  for (int l = level_of(mesh, t) + 1; l <= top && l < end; l++) {
    int_list *fringe = &mg->levels.at[l].parts[part].fringe;
    TRY(PUSH(*fringe, t));
  }
  return STRATA_OK;
}

KERNEL strata_status add_pairs(int p, multigrid *mg, const partition *cut) {
  const tree *mesh = &mg->space->mesh;
  for (int j = max_int(mg->sorted_pairs, mesh->roots); j < mesh->pairs.count; j++)
    TRY(add_pair(p, mg, cut, j));
  mg->sorted_pairs = (int)mesh->pairs.count;
  for (ptrdiff_t i = 0; i < mg->late.count; i++) {
    const int t = mg->late.at[i];
    TRY(add_fringe(p, mg, cut->part.at[t >> 2], t, level_of(mesh, mesh->child.at[t])));
  }
  return STRATA_OK;
}

KERNEL strata_status add_leaves(int p, multigrid *mg, const int_list *pairs, int part) {
  const tree *mesh = &mg->space->mesh;
  for (ptrdiff_t k = 0; k < pairs->count; k++) {
    const int j = pairs->at[k];
    int top = 0;
    for (int i = 0; i < PAIR_VERTICES; i++) top = max_int(top, mg->top.at[pair_vertex(p, mesh, j, i)]);
    if (top > mesh->pairs.at[j].level)
      EACH_LEAF (t, mesh, j) TRY(add_fringe(p, mg, part, t, INT_MAX));
  }
  return STRATA_OK;
}

static strata_status make_room(level_part *part, int p) {
  TRY(RESIZE(part->inner_residual, part->pairs.count * inner_size(p)));
  TRY(RESIZE(part->edge_residual, part->edges.count * (p - 1)));
  return RESIZE(part->vertex_residual, part->vertices.count);
}

strata_status multigrid_update(multigrid *mg, const partition *cut, bool recut) {
  const int p = degree_of(mg->space), nodes = node_count(mg->space);
  if (recut) clear_levels(mg);
  const ptrdiff_t known = mg->top.count;
  TRY(RESIZE(mg->top, nodes));
  TRY(RESIZE(mg->rows, nodes));
  memset(mg->top.at + known, 0, (size_t)(nodes - known) * sizeof *mg->top.at);
  memset(mg->rows.at + known, 0, (size_t)(nodes - known) * sizeof *mg->rows.at);
  for (ptrdiff_t l = 0; l < mg->levels.count; l++)
    for (int part = 0; part <= SEAM; part++) mg->levels.at[l].parts[part].fringe.count = 0;
  TRY(BY_DEGREE(p, add_pairs, mg, cut));
  for (int part = 0; part <= SEAM; part++) TRY(BY_DEGREE(p, add_leaves, mg, &cut->with_leaves[part], part));
  for (ptrdiff_t l = 0; l < mg->levels.count; l++)
    for (int part = 0; part <= SEAM; part++) TRY(make_room(&mg->levels.at[l].parts[part], p));
  return STRATA_OK;
}
