#include "mesh/tree_hierarchy.h"

#include "mesh/tree.h"

enum { GRAIN = 8192, AHEAD = 8 };

static strata_status init(hierarchy *mesh) {
  TRY(ALLOCATE(mesh->tree, 1));
  return tree_init(mesh->tree, mesh->geometry, mesh->layout.degree, mesh->root_tags);
}

static void release(hierarchy *mesh) {
  if (mesh->tree) tree_free(mesh->tree);
  free(mesh->tree);
}

static extent present(const hierarchy *mesh) {
  const tree *t = mesh->tree;
  return (extent){triangle_count(t), node_count(t), t->slots, node_count(t)};
}

static cell_record describe(const hierarchy *mesh, int t) {
  const tree *all = mesh->tree;
  const int p = all->layout.degree;
  return (cell_record){{corner_of(all, t, 0), corner_of(all, t, 1), corner_of(all, t, 2)},
                       {node_of(p, all, t, 0), node_of(p, all, t, 1), node_of(p, all, t, 2)},
                       parent_of(all, t),
                       first_child(all, t),
                       is_leaf(all, t) ? 0 : 2,
                       generation_of(all, t)};
}

KERNEL bool can_divide_at(int p, const hierarchy *mesh, int t) {
  const tree *all = mesh->tree;
  const int root = root_of(all, t);
  vec2 ends[2];
  for (int c = 0; c < 2; c++)
    ends[c] =
        node_in_chart(all->geometry->start, root, all->points.at, all->heights.at, node_of(p, all, t, c));
  return is_long_enough(mesh, root, ends[0], ends[1]);
}

static bool can_divide(const hierarchy *mesh, int t) {
  return can_divide_at(mesh->tree->layout.degree, mesh, t);
}

/* In two stages, the second of which reads what the first has asked for. */
KERNEL void prefetch_cells(int p, const tree *mesh, const int *cells) {
  const int later = cells[2 * AHEAD], sooner = cells[AHEAD], parent = parent_of(mesh, sooner);
  __builtin_prefetch(&mesh->pairs.at[pair_of(later)]);
  __builtin_prefetch(&mesh->child.at[later]);
  __builtin_prefetch(&mesh->tags.at[later]);
  __builtin_prefetch(pair_nodes(p, mesh, pair_of(later)));
  __builtin_prefetch(pair_nodes(p, mesh, pair_of(later)) + pair_size(p) - 1);
  __builtin_prefetch(&mesh->child.at[max_int(0, parent)]);
  for (int c = 0; c < 3; c++) __builtin_prefetch(&mesh->points.at[node_of(p, mesh, sooner, c)]);
}

KERNEL strata_status divide_cells(int p, hierarchy *mesh, const int_list *cells, int limit,
                                  int_list *refused) {
  for (ptrdiff_t i = 0; i < cells->count && node_count(mesh->tree) < limit; i++) {
    const int t = cells->at[i];
    if (i + 2 * AHEAD < cells->count) prefetch_cells(p, mesh->tree, cells->at + i);
    if (!is_leaf(mesh->tree, t)) continue;
    if (can_divide_at(p, mesh, t))
      TRY(tree_divide(mesh->tree, t));
    else if (refused)
      TRY(PUSH(*refused, t));
  }
  return STRATA_OK;
}

static strata_status divide(hierarchy *mesh, const int_list *cells, int limit, int_list *refused) {
  return BY_DEGREE(mesh->tree->layout.degree, divide_cells, mesh, cells, limit, refused);
}

static strata_status force(hierarchy *mesh, int t) { return tree_divide(mesh->tree, t); }

static strata_status list_at_corner(const tree *mesh, int t, int corner, int_list *cells) {
  const int first = mesh->child.at[t];
  if (first < 0) return PUSH(*cells, t);
  if (corner != 0) TRY(list_at_corner(mesh, first, corner - 1, cells));
  return corner == 1 ? STRATA_OK : list_at_corner(mesh, first + 1, corner == 0, cells);
}

static strata_status cells_at_corner(const hierarchy *mesh, int root, int corner, int_list *cells) {
  return list_at_corner(mesh->tree, root_triangle(root), corner, cells);
}

static int count_replaced(const hierarchy *mesh, extent earlier) {
  int count = 0;
  for (ptrdiff_t j = pair_of(earlier.cells); j < mesh->tree->pairs.count; j++)
    for (int s = 0; s < 2; s++)
      count += (unsigned)mesh->tree->pairs.at[j].parent[s] < (unsigned)earlier.cells;
  return count;
}

/* ---- The leaves ---- */

/* In the order of the tree's own list. */
static void list_under(const tree *mesh, int cells, int t, int direction, leaf_mesh *leaves) {
  for (; mesh->child.at[t] >= 0 && mesh->child.at[t] < cells; direction ^= 1) {
    list_under(mesh, cells, mesh->child.at[t] + (direction ^ 1), direction ^ 1, leaves);
    t = mesh->child.at[t] + direction;
  }
  leaves->at[leaves->count++].cell = t;
}

KERNEL void describe_leaves(int p, const tree *mesh, leaf_mesh *leaves) {
  for (int k = 0; k < leaves->count; k++) {
    const int t = leaves->at[k].cell;
    leaves->at[k] =
        (leaf){t, root_of(mesh, t), NO_VERTEX, (uint16_t)generation_of(mesh, t), 0, tags_of(mesh, t)};
    for (int i = 0; i < triangle_size(p); i++)
      leaves->nodes[(ptrdiff_t)k * triangle_size(p) + i] = node_of(p, mesh, t, i);
  }
}

static strata_status list_leaves(const hierarchy *mesh, extent state, const int_list *cells,
                                 leaf_mesh *leaves) {
  const tree *all = mesh->tree;
  const bool raised = mesh->layout.degree > all->layout.degree;
  if (raised) cells = NULL; /* the nodes are numbered leaf by leaf */
  const ptrdiff_t count = cells ? cells->count : state.leaves;
  *leaves = (leaf_mesh){mesh->geometry, &all->layout, .node_count = state.nodes, .points = all->points.at,
                        all->heights.at};
  TRY(ALLOCATE(leaves->at, count));
  TRY(ALLOCATE(leaves->nodes, count * triangle_size(all->layout.degree)));
  if (cells)
    for (; leaves->count < count; leaves->count++) leaves->at[leaves->count].cell = cells->at[leaves->count];
  else
    for (int root = 0; root < all->roots; root++)
      list_under(all, state.cells, root_triangle(root), 0, leaves);
  BY_DEGREE(all->layout.degree, describe_leaves, all, leaves);
  return raised ? leaves_raise(leaves, &mesh->layout) : STRATA_OK;
}

/* ---- The divisions: each parent of a pair adds its red nodes, and the first those on the base ---- */

typedef struct {
  const tree *mesh;
  division_visitor visit;
  void *context;
  int lattice[MAX_HALF_RED];
} tour;

KERNEL void visit_pairs(int p, const tour *job, piece pairs) {
  const tree *mesh = job->mesh;
  for (int j = mesh->roots + pairs.begin; j < mesh->roots + pairs.end; j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      int nodes[MAX_HALF];
      for (int i = 0; i < half_size(p); i++)
        nodes[i] = pair_nodes(p, mesh, j)[mesh->layout.half_in_pair[s][i]];
      job->visit(job->context,
                 &(added_nodes){mesh->pairs.at[j].depth, nodes, s ? own_red_size(p) : half_red_size(p),
                                nodes + triangle_size(p), job->lattice});
    }
}

static strata_status visit_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  const tour *job = context;
  BY_DEGREE(job->mesh->layout.degree, visit_pairs, job, pairs);
  return STRATA_OK;
}

static void visit_divisions(const hierarchy *mesh, extent state, const leaf_mesh *leaves, int threads,
                            division_visitor visit, void *context) {
  (void)leaves;
  const int p = mesh->layout.degree;
  tour job = {mesh->tree, visit, .context = context};
  for (int i = 0; i < half_red_size(p); i++)
    job.lattice[i] = lattice_index(p, mesh->layout.reference[triangle_size(p) + i]);
  parallel_for(threads, pair_of(state.cells) - mesh->tree->roots, GRAIN, visit_piece, &job, NULL);
}

const hierarchy_methods TREE_METHODS = {.init = init,
                                        .free = release,
                                        .extent = present,
                                        .cell_of_root = root_triangle,
                                        .cell = describe,
                                        .can_divide = can_divide,
                                        .divide = divide,
                                        .force = force,
                                        .cells_at_corner = cells_at_corner,
                                        .leaves = list_leaves,
                                        .count_replaced = count_replaced,
                                        .visit_divisions = visit_divisions};
