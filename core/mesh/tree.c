#include "mesh/tree.h"

enum { MAX_NUMBER = INT_MAX / 8 };

/* Lists at most double, so numbers stay below twice MAX_NUMBER. */
static strata_status make_room(tree *mesh, ptrdiff_t pairs, ptrdiff_t points) {
  if (pairs > MAX_NUMBER || points > MAX_NUMBER) return STRATA_NO_MEMORY;
  TRY(RESERVE(mesh->points, points));
  if (mesh->geometry->start->plane.surface) TRY(RESERVE(mesh->heights, mesh->points.capacity));
  TRY(RESERVE(mesh->pairs, pairs));
  const ptrdiff_t room = mesh->pairs.capacity;
  TRY(RESERVE(mesh->nodes, room * pair_size(mesh->layout.degree)));
  TRY(RESERVE(mesh->child, 4 * room));
  TRY(RESERVE(mesh->tags, 4 * room));
  return RESERVE(mesh->leaf_bits, room);
}

static int add_point(tree *mesh, vec2 point) {
  mesh->points.at[mesh->points.count] = point;
  return (int)mesh->points.count++;
}

static void number_root(tree *mesh, int root, int *local) {
  const int p = mesh->layout.degree;
  const start_mesh *start = mesh->geometry->start;
  memcpy(local, start->triangles.at[root].v, 3 * sizeof *local);
  const vec2 corner[3] = {start->points.at[local[0]], start->points.at[local[1]], start->points.at[local[2]]};
  const affine_map f = affine_of(corner[0], corner[1], corner[2]);
  for (int e = 0; e < 3; e++) {
    const side other = start_across(mesh, root, e);
    const vec2 from = corner[e], to = corner[next3(e)];
    for (int j = 1; j < p; j++)
      local[edge_node(p, e, j)] = other.triangle != NO_TRIANGLE && other.triangle < 4 * root
                                      ? node_of(p, mesh, other.triangle, edge_node(p, other.edge, p - j))
                                      : add_point(mesh, between(from, to, (double)j / p));
  }
  for (int i = 3 * p; i < triangle_size(p); i++)
    local[i] = add_point(mesh, affine_point(&f, mesh->layout.reference[i]));
  for (int k = 0; mesh->heights.at && k < 3; k++)
    mesh->heights.at[local[k]] = start_position(start, local[k]).z;
  for (int i = 3; mesh->heights.at && i < triangle_size(p); i++)
    mesh->heights.at[local[i]] = height_at(mesh->heights.at, local, mesh->layout.reference[i]);
}

static strata_status add_root(tree *mesh, int root, edge_tags tags) {
  const int p = mesh->layout.degree;
  int local[MAX_NODES];
  TRY(make_room(mesh, mesh->roots, mesh->points.count + triangle_size(p)));
  number_root(mesh, root, local);
  int *nodes = mesh->nodes.at + (ptrdiff_t)root * pair_size(p);
  for (int i = 0; i < pair_size(p); i++) nodes[i] = local[0];
  for (int i = 0; i < triangle_size(p); i++) nodes[mesh->layout.child_in_pair[0][i]] = local[i];
  mesh->leaf_bits.at[root] = 1;
  mesh->pairs.at[mesh->pairs.count++] = (pair){.parent = {NO_TRIANGLE, NO_TRIANGLE}, .root = {root, root}};
  for (int k = 0; k < 4; k++) {
    mesh->child.at[4 * root + k] = k ? GHOST : ~root;
    mesh->tags.at[4 * root + k] = k ? 0 : tags;
  }
  return PUSH(mesh->leaves, 4 * root);
}

strata_status tree_init(tree *mesh, const geometry *g, int degree, const edge_tags *root_tags) {
  const start_mesh *start = g->start;
  layout_init(&mesh->layout, degree);
  mesh->geometry = g;
  mesh->roots = mesh->slots = (int)start->triangles.count;
  TRY(APPEND(mesh->points, start->points.at, start->points.count));
  for (int root = 0; root < mesh->roots; root++) TRY(add_root(mesh, root, root_tags[root]));

  return STRATA_OK;
}

void tree_free(tree *mesh) {
  free(mesh->pairs.at);
  free(mesh->nodes.at);
  free(mesh->child.at);
  free(mesh->tags.at);
  free(mesh->leaf_bits.at);
  free(mesh->points.at);
  free(mesh->heights.at);
  free(mesh->leaves.at);
  free(mesh->waiting.at);
}

/* Gives one parent of the new pair j its children and its red nodes. Those on the base come with the first.
 */
KERNEL void bisect(int p, tree *mesh, int j, int t, int s) {
  const int first = 4 * j + 2 * s, n = triangle_size(p);
  const affine_map f = map_in_plane(p, mesh, t);
  int local[MAX_NODES], *nodes = mesh->nodes.at + (ptrdiff_t)j * pair_size(p);
  for (int i = 0; i < n; i++) local[i] = node_of(p, mesh, t, i);
  for (int i = 0; i < n; i++) nodes[half_in_pair(p, &mesh->layout, s, i)] = local[i];
  for (int i = n; i < n + (s ? own_red_size(p) : half_red_size(p)); i++)
    nodes[half_in_pair(p, &mesh->layout, s, i)] =
        add_point(mesh, affine_point(&f, mesh->layout.reference[i]));
  pair *divided = &mesh->pairs.at[j];
  divided->parent[s] = t;
  divided->root[s] = root_of(mesh, t);
  divided->generation[s] = (uint16_t)(generation_of(mesh, t) + 1);
  divided->level = divided->depth =
      (uint16_t)max_int(s ? divided->depth : 0, mesh->pairs.at[pair_of(t)].depth + 1);
  mesh->child.at[first] = mesh->child.at[t];
  mesh->child.at[first + 1] = ~mesh->slots++;
  mesh->child.at[t] = first;
  const edge_tags tags = mesh->tags.at[t];
  for (int c = 0; c < 2; c++) mesh->tags.at[first + c] = RARELY(tags) ? child_tags(tags, c) : 0;
  mesh->leaf_bits.at[t >> 2] &= (uint8_t) ~(1 << (t & 3));
}

static void add_ghosts(tree *mesh, int j) {
  const int p = mesh->layout.degree;
  int *nodes = mesh->nodes.at + (ptrdiff_t)j * pair_size(p);
  for (int i = 0; i < pair_size(p); i++) nodes[i] = nodes[mesh->layout.mirror[i]];
  pair *divided = &mesh->pairs.at[j];
  *divided = (pair){{divided->parent[0], NO_TRIANGLE},
                    {divided->root[0]},
                    {divided->generation[0]},
                    divided->depth,
                    divided->level};
  for (int k = 2; k < 4; k++) {
    mesh->child.at[4 * j + k] = GHOST;
    mesh->tags.at[4 * j + k] = 0;
  }
}

static void add_heights(tree *mesh, int j) {
  const int p = mesh->layout.degree;
  for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
    int nodes[MAX_HALF] = {0};
    for (int i = 0; i < half_size(p); i++) nodes[i] = pair_nodes(p, mesh, j)[mesh->layout.half_in_pair[s][i]];
    for (int i = triangle_size(p); i < half_size(p); i++)
      mesh->heights.at[nodes[i]] = height_at(mesh->heights.at, nodes, mesh->layout.reference[i]);
  }
}

KERNEL strata_status divide_pair(int p, tree *mesh, int t, int mate) {
  const int j = (int)mesh->pairs.count;
  if (j == mesh->pairs.capacity || mesh->points.count + red_size(p) > mesh->points.capacity)
    TRY(make_room(mesh, j + 1, mesh->points.count + red_size(p)));
  bisect(p, mesh, j, t, 0);
  if (mate == NO_TRIANGLE)
    add_ghosts(mesh, j);
  else
    bisect(p, mesh, j, mate, 1);
  mesh->top_level = max_int(mesh->top_level, mesh->pairs.at[j].level);
  if (RARELY(mesh->heights.at)) add_heights(mesh, j);
  mesh->leaf_bits.at[mesh->pairs.count++] = mate == NO_TRIANGLE ? 0x3 : 0xF;
  return STRATA_OK;
}

KERNEL strata_status divide(int p, tree *mesh, int t) {
  for (mesh->waiting.count = 0;;) {
    const side other = across_base(mesh, t);
    if (other.edge != 0) { /* not compatibly divisible: the neighbour goes first */
      TRY(PUSH(mesh->waiting, t));
      t = other.triangle;
      continue;
    }
    TRY(divide_pair(p, mesh, t, other.triangle));
    if (!mesh->waiting.count) return STRATA_OK;
    t = mesh->waiting.at[--mesh->waiting.count];
  }
}

strata_status tree_divide(tree *mesh, int t) { return BY_DEGREE(mesh->layout.degree, divide, mesh, t); }

void tree_set_levels(tree *mesh, bool *marked) {
  pair *all = mesh->pairs.at;
  for (int j = pair_count(mesh) - 1; j >= mesh->roots; j--)
    for (int s = 0; marked[j] && s < sides_of(&all[j]); s++) marked[pair_of(all[j].parent[s])] = true;
  for (int j = mesh->roots; j < pair_count(mesh); j++)
    all[j].level = marked[j] ? 0
                             : (uint16_t)(1 + max_int(level_of(mesh, all[j].parent[0]),
                                                      level_of(mesh, all[j].parent[sides_of(&all[j]) - 1])));
}

/* Writes the leaves under t backwards from `end`. The curve changes direction with each generation. */
static int *list_under(const tree *mesh, int t, int direction, int *end) {
  for (; mesh->child.at[t] >= 0; direction ^= 1) {
    const int first = mesh->child.at[t], later = first + direction;
    if (mesh->child.at[later] < 0)
      *--end = later;
    else
      end = list_under(mesh, later, direction ^ 1, end);
    t = first + (direction ^ 1);
  }
  *--end = t;
  return end;
}

strata_status tree_list_leaves(tree *mesh) {
  const ptrdiff_t before = mesh->leaves.count;
  if (before == mesh->slots) return STRATA_OK;
  TRY(RESIZE(mesh->leaves, mesh->slots));
  int *end = mesh->leaves.at + mesh->slots;
  for (ptrdiff_t i = before - 1; i >= 0; i--) {
    const int t = mesh->leaves.at[i];
    if (mesh->child.at[t] < 0)
      *--end = t;
    else
      end = list_under(mesh, t, generation_of(mesh, t) & 1, end);
  }
  return STRATA_OK;
}
