#include "mesh/forest_leaves.h"

enum { MOST_CHILDREN = 4 };

int green_edge(const forest *f, extent state, int t) {
  for (int e = 0; e < 3; e++) {
    const int hanging = hanging_on(f, t, e);
    if (hanging != NO_VERTEX && hanging < state.vertices) return e;
  }
  return -1;
}

static void add_leaf(const hierarchy *mesh, forest_triangle shape, leaf made, leaf_mesh *leaves) {
  const int base = longest_edge_of(mesh->forest, &shape);
  int *nodes = leaves->nodes + (ptrdiff_t)leaves->count * triangle_size(leaves->layout->degree);
  made.root = shape.root;
  made.generation = shape.generation;
  for (int e = 0; e < 3; e++) {
    nodes[e] = shape.v[(base + e) % 3];
    const int root_edge = shape.root_edge[(base + e) % 3];
    if (root_edge >= 0) made.tags |= tag_of(e, tagged_edge(mesh->root_tags[shape.root], root_edge));
  }
  leaves->at[leaves->count++] = made;
}

static void add_leaves(const hierarchy *mesh, extent state, int t, leaf_mesh *leaves) {
  const forest *f = mesh->forest;
  const forest_triangle *cell = &f->triangles.at[t];
  if (!was_undivided(f, state, t)) {
    for (int c = 0; c < cell->children; c++) add_leaves(mesh, state, cell->child + c, leaves);
    return;
  }
  const int edge = green_edge(f, state, t);
  if (edge < 0) add_leaf(mesh, *cell, (leaf){t, .hanging = NO_VERTEX}, leaves);
  for (int which = 0; which < 2 && edge >= 0; which++)
    add_leaf(mesh, forest_part(f, t, half_beside(edge, which), 1),
             (leaf){t, .hanging = hanging_on(f, t, edge), .part = (uint8_t)(1 + 2 * edge + which)}, leaves);
}

static int add_point(leaf_mesh *leaves, vec2 point) {
  leaves->own_points.at[leaves->own_points.count] = point;
  return (int)leaves->own_points.count++;
}

/* The nodes inside an edge come with the first of its leaves. */
static void number_nodes(leaf_mesh *leaves, int k) {
  const int p = leaves->layout->degree;
  int *nodes = leaves->nodes + (ptrdiff_t)k * triangle_size(p);
  const affine_map map =
      affine_of(leaves->points[nodes[0]], leaves->points[nodes[1]], leaves->points[nodes[2]]);
  for (int e = 0; e < 3; e++) {
    const side other = leaf_across(leaves, k, e);
    for (int j = 1; j < p; j++)
      nodes[edge_node(p, e, j)] =
          other.triangle != NO_TRIANGLE && other.triangle < k
              ? leaf_nodes(leaves, other.triangle)[edge_node(p, other.edge, p - j)]
              : add_point(leaves,
                          between(leaves->points[nodes[e]], leaves->points[nodes[next3(e)]], (double)j / p));
  }
  for (int i = 3 * p; i < triangle_size(p); i++)
    nodes[i] = add_point(leaves, affine_point(&map, leaves->layout->reference[i]));
  for (int i = 3; leaves->heights && i < triangle_size(p); i++)
    leaves->own_heights[nodes[i]] = height_at(leaves->heights, nodes, leaves->layout->reference[i]);
}

strata_status forest_leaves(const hierarchy *mesh, extent state, const int_list *cells, leaf_mesh *leaves) {
  (void)cells;
  const forest *f = mesh->forest;
  if (state.nodes == INT_MAX) return STRATA_NO_MEMORY;
  *leaves = (leaf_mesh){mesh->geometry, &mesh->layout, .node_count = state.nodes};
  TRY(ALLOCATE(leaves->at, state.leaves));
  TRY(ALLOCATE(leaves->nodes, (ptrdiff_t)state.leaves * triangle_size(mesh->layout.degree)));
  TRY(RESERVE(leaves->own_points, (ptrdiff_t)state.nodes + 1));
  TRY(APPEND(leaves->own_points, f->points.at, state.vertices));
  leaves->points = leaves->own_points.at;
  if (f->heights.at) {
    TRY(ALLOCATE(leaves->own_heights, state.nodes));
    leaves->heights = memcpy(leaves->own_heights, f->heights.at, (size_t)state.vertices * sizeof(double));
  }
  for (int root = 0; root < f->start->triangles.count; root++) add_leaves(mesh, state, root, leaves);
  TRY(leaves_link(leaves));
  for (int k = 0; k < leaves->count; k++) number_nodes(leaves, k);
  return STRATA_OK;
}

/* ---- The divisions. Every node of a cell is a node of its children, or of its green halves. ---- */

typedef struct {
  const forest *f;
  extent state;
  const leaf_mesh *leaves;
  division_visitor visit;
  void *context;
  int next;                 /* leaf */
  int node_at[MAX_LATTICE]; /* which of a cell's own nodes is at that place, or -1 */
} tour;

static void take_leaf(tour *job, int *nodes) {
  memcpy(nodes, leaf_nodes(job->leaves, job->next++),
         (size_t)triangle_size(job->leaves->layout->degree) * sizeof *nodes);
}

/* Visits the divisions under a cell, and writes the cell's own nodes. */
static void visit_under(tour *job, int t, int *nodes) {
  const forest_triangle *cell = &job->f->triangles.at[t];
  const bool undivided = was_undivided(job->f, job->state, t);
  if (undivided && !job->leaves->at[job->next].part) {
    take_leaf(job, nodes);
    return;
  }
  const int p = job->leaves->layout->degree, n = triangle_size(p), children = undivided ? 2 : cell->children;
  int fine[MOST_CHILDREN * MAX_NODES] = {0}, lattice[MOST_CHILDREN * MAX_NODES], added = 0;
  for (int c = 0; c < children; c++)
    if (undivided)
      take_leaf(job, fine + c * n);
    else
      visit_under(job, cell->child + c, fine + c * n);
  const affine_map map = affine_of(forest_corner(job->f, cell, 0), forest_corner(job->f, cell, 1),
                                   forest_corner(job->f, cell, 2));
  for (int i = 0; i < children * n; i++) {
    const int place = lattice_index(p, affine_inverse(&map, node_point(job->leaves, cell->root, fine[i])));
    if (job->node_at[place] >= 0) {
      nodes[job->node_at[place]] = fine[i];
      continue;
    }
    lattice[added] = place;
    fine[added++] = fine[i];
  }
  job->visit(job->context,
             &(added_nodes){cell->generation / job->f->kind->generations + 1, nodes, added, fine, lattice});
}

void forest_visit_divisions(const hierarchy *mesh, extent state, const leaf_mesh *leaves, int threads,
                            division_visitor visit, void *context) {
  (void)threads;
  const int p = mesh->layout.degree;
  tour job = {mesh->forest, state, leaves, visit, .context = context};
  int nodes[MAX_NODES] = {0};
  for (int place = 0; place < MAX_LATTICE; place++) job.node_at[place] = -1;
  for (int i = 0; i < triangle_size(p); i++) job.node_at[lattice_index(p, mesh->layout.reference[i])] = i;
  for (int root = 0; root < job.f->start->triangles.count; root++) visit_under(&job, root, nodes);
}
