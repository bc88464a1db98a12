/* The refinement tree of newest-vertex bisection (thesis, chapter 2).
 *
 * The tree is a list of divided pairs. Triangle 4j + k is child k of pair j, and start triangle i counts as
 * child 0 of pair i. Pairs and nodes are only ever appended, so each earlier mesh is a prefix. A pair on the
 * boundary has ghosts for children 2 and 3, whose nodes are the mirror images of the real ones.
 *
 * Lists that run parallel to `pairs` do not keep their own count.
 *
 * Each leaf has a slot, for data that only leaves need. Child 0 of a triangle takes over its slot.
 *
 * The kernels of nested/ walk the tree through the inline functions below, which alone know these numbers. */
#pragma once

#include <limits.h>

#include "geometry/geometry.h"
#include "mesh/layout.h"
#include "mesh/triangle.h"

enum { GHOST = INT_MIN };

typedef struct {
  int parent[2];          /* the second is NO_TRIANGLE on the boundary */
  int root[2];            /* the start triangle of each */
  uint16_t generation[2]; /* of the children of each */
  uint16_t depth;         /* one more than the parents' */
  uint16_t level;         /* of the multigrid: the same, unless tree_set_levels has lowered it */
} pair;

typedef struct tree {
  layout layout;
  const geometry *geometry;
  int roots, slots;
  int top_level; /* no pair has a higher one */
  LIST(pair) pairs;
  int_list nodes;       /* pair_size for each pair */
  int_list child;       /* for each triangle: its child 0; for a leaf, ~slot; or GHOST */
  LIST(edge_tags) tags; /* for each triangle; an edge whose tag a root lacks has none below it either */
  byte_list leaf_bits;  /* for each pair: bit k is set while child k is a leaf */
  vec2_list points;     /* for each node */
  double_list heights;  /* for each node of a surface */
  int_list leaves;      /* along a Sierpinski curve, as of the last tree_list_leaves */
  int_list waiting;     /* the stack of tree_divide */
} tree;

/* The start mesh must have its peaks. */
strata_status tree_init(tree *mesh, const geometry *g, int degree, const edge_tags *root_tags);
void tree_free(tree *mesh);

/* Bisects a leaf together with its mate, after whatever must be divided for it to have one. */
strata_status tree_divide(tree *mesh, int t);

/* Puts the pairs that are marked on level 0, marks their ancestors too, and counts the levels of the others
 * from there. */
void tree_set_levels(tree *mesh, bool *marked);

/* Brings `leaves` up to date. */
strata_status tree_list_leaves(tree *mesh);

static inline int node_count(const tree *mesh) { return (int)mesh->points.count; }
static inline int pair_count(const tree *mesh) { return (int)mesh->pairs.count; }

/* ---- Numbers of triangles ---- */

/* They are below this; ghosts have some. */
static inline int triangle_count(const tree *mesh) { return 4 * pair_count(mesh); }

static inline int root_triangle(int root) { return 4 * root; }
static inline int pair_of(int t) { return t >> 2; }
static inline int pair_child(int j, int k) { return 4 * j + k; }

/* Child 0 or 1 of parent 0 or 1 of pair j. */
static inline int half_child(int j, int parent, int child) { return 4 * j + 2 * parent + child; }
static inline int which_child(int t) { return t & 1; }

/* A set of triangles as a byte for each pair, with bit k for child k. */
static inline bool has_bit(const uint8_t *bits, int t) { return bits[t >> 2] >> (t & 3) & 1; }
static inline int first_in_bits(int j, int bits) { return 4 * j + __builtin_ctz((unsigned)bits); }

/* ---- Kinship ---- */

static inline bool is_leaf(const tree *mesh, int t) {
  return mesh->child.at[t] < 0 && mesh->child.at[t] != GHOST;
}

static inline int first_child(const tree *mesh, int t) { return mesh->child.at[t]; }
static inline int leaves_of(const tree *mesh, int j) { return mesh->leaf_bits.at[j]; }

/* Runs a statement for each child t of pair j that has its bit set. Going through the leaves pair by pair
 * reads the tree in the order of memory. */
#define EACH_CHILD(t, j, bits) \
  for (int rest_ = (bits), (t); rest_ && ((t) = first_in_bits(j, rest_), 1); rest_ &= rest_ - 1)
#define EACH_LEAF(t, mesh, j) EACH_CHILD (t, j, leaves_of(mesh, j))

static inline bool is_root(const tree *mesh, int t) { return t < 4 * mesh->roots; }
static inline int parent_of(const tree *mesh, int t) { return mesh->pairs.at[t >> 2].parent[t >> 1 & 1]; }
static inline int root_of(const tree *mesh, int t) { return mesh->pairs.at[t >> 2].root[t >> 1 & 1]; }
static inline int generation_of(const tree *mesh, int t) {
  return mesh->pairs.at[t >> 2].generation[t >> 1 & 1];
}
static inline int level_of(const tree *mesh, int t) { return mesh->pairs.at[t >> 2].level; }
static inline int sides_of(const pair *divided) { return divided->parent[1] == NO_TRIANGLE ? 1 : 2; }

/* The children of a divided pair that are not ghosts, as bits. */
static inline int children_of(const pair *divided) { return sides_of(divided) == 2 ? 0xF : 0x3; }

/* The same for any pair, that of a start triangle too. */
static inline int children_in(const tree *mesh, int j) {
  return j < mesh->roots ? 0x1 : children_of(&mesh->pairs.at[j]);
}

static inline int leaf_slot(const tree *mesh, int t) { return ~mesh->child.at[t]; }

/* The slot that a triangle has, or had while it was a leaf. */
static inline int slot_of(const tree *mesh, int t) {
  while (t >= 0) t = mesh->child.at[t];
  return ~t;
}

static inline edge_tags tags_of(const tree *mesh, int t) { return mesh->tags.at[t]; }

/* Whether any child of pair j has a tag. */
static inline bool has_tags(const tree *mesh, int j) {
  uint32_t all;
  memcpy(&all, mesh->tags.at + 4 * (ptrdiff_t)j, sizeof all);
  return all;
}

/* ---- Nodes and shapes ---- */

KERNEL const int *pair_nodes(int p, const tree *mesh, int j) {
  return mesh->nodes.at + (ptrdiff_t)j * pair_size(p);
}

KERNEL int node_of(int p, const tree *mesh, int t, int i) {
  return pair_nodes(p, mesh, t >> 2)[child_in_pair(p, &mesh->layout, t & 3, i)];
}

/* The vertices of a pair's children: those of the rim, then the midpoint. */
enum { PAIR_VERTICES = 5 };
KERNEL int pair_vertex(int p, const tree *mesh, int j, int i) {
  return pair_nodes(p, mesh, j)[i < 4 ? i : midpoint_in_pair(p)];
}

/* The values of a vector at the nodes of a triangle. */
KERNEL void gather(int p, const tree *mesh, int t, const double *restrict vector, double *restrict local) {
  for (int i = 0; i < triangle_size(p); i++) local[i] = vector[node_of(p, mesh, t, i)];
}

/* The same for a pair, and for its child k from those. */
KERNEL void gather_pair(int p, const tree *mesh, int j, const double *restrict vector,
                        double *restrict local) {
  for (int i = 0; i < pair_size(p); i++) local[i] = vector[pair_nodes(p, mesh, j)[i]];
}
KERNEL void pick_child(int p, const tree *mesh, int k, const double *restrict of_pair,
                       double *restrict local) {
  for (int i = 0; i < triangle_size(p); i++) local[i] = of_pair[child_in_pair(p, &mesh->layout, k, i)];
}

static inline vec2 corner_of(const tree *mesh, int t, int corner) {
  return node_in_chart(mesh->geometry->start, root_of(mesh, t), mesh->points.at, mesh->heights.at,
                       node_of(mesh->layout.degree, mesh, t, corner));
}

/* As it lies in the start mesh's plane; on a surface that is not its chart. */
KERNEL affine_map map_in_plane(int p, const tree *mesh, int t) {
  const vec2 *at = mesh->points.at;
  return affine_of(at[node_of(p, mesh, t, 0)], at[node_of(p, mesh, t, 1)], at[node_of(p, mesh, t, 2)]);
}

KERNEL affine_map map_by_degree(int p, const tree *mesh, int t) {
  return RARELY(mesh->heights.at)
             ? affine_of(corner_of(mesh, t, 0), corner_of(mesh, t, 1), corner_of(mesh, t, 2))
             : map_in_plane(p, mesh, t);
}

static inline double area_of(const tree *mesh, int t) {
  return geometry_area(mesh->geometry, root_of(mesh, t), generation_of(mesh, t));
}

static inline triangle tree_triangle(const tree *mesh, int t) {
  return (triangle){{corner_of(mesh, t, 0), corner_of(mesh, t, 1), corner_of(mesh, t, 2)},
                    area_of(mesh, t),
                    root_of(mesh, t),
                    tags_of(mesh, t)};
}

/* ---- Neighbours ---- */

static inline side start_across(const tree *mesh, int root, int edge) {
  const int across = mesh->geometry->start->triangles.at[root].neighbor[edge];
  return across < 0 ? (side){NO_TRIANGLE, 0} : (side){4 * (across / 3), across % 3};
}

/* What lies across the base of t: its mate, with edge 0; or a leaf whose child will be its mate, with the
 * edge that they share; or NO_TRIANGLE. */
static inline side across_base(const tree *mesh, int t) {
  const int parent = parent_of(mesh, t), second = t & 1;
  side other;
  if (is_root(mesh, parent)) {
    other =
        parent == NO_TRIANGLE ? start_across(mesh, t >> 2, 0) : start_across(mesh, parent >> 2, 1 + second);
    if (other.edge == 0) return other;
  } else { /* the base is a spoke of the parent's pair */
    other = (side){(parent & ~3) | ((parent + 1 + 2 * second) & 3), 2 - second};
  }
  const int child = mesh->child.at[other.triangle];
  return child >= 0 ? (side){child + other.edge - 1, 0} : child == GHOST ? (side){NO_TRIANGLE, 0} : other;
}

/* The same in the mesh of t's level, where t is a leaf. */
static inline side across_on_level(const tree *mesh, int t) {
  const side other = across_base(mesh, t);
  if (other.triangle == NO_TRIANGLE || level_of(mesh, other.triangle) <= level_of(mesh, t)) return other;
  return (side){parent_of(mesh, other.triangle), 1 + which_child(other.triangle)};
}
