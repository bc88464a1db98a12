/* The mesh interface: a start mesh and all triangles that have been cut from it, under any division.
 *
 * Those triangles are its cells. A cell's number never changes, and means nothing outside mesh/. There are
 * two implementations: the tree of newest-vertex bisection, and the forest of the other divisions. */
#pragma once

#include "base/parallel.h"
#include "mesh/leaves.h"

typedef struct hierarchy hierarchy;

typedef struct {
  vec2 corner[3];
  int vertex[3];
  int parent;                /* or NO_TRIANGLE */
  int first_child, children; /* their numbers follow each other */
  int generation;
} cell_record;

/* What the division of one cell has added to its nodes. */
typedef struct {
  int level;          /* of the added nodes; the start mesh's have 0 */
  const int *nodes;   /* the cell's own */
  int count;          /* of the added ones */
  const int *added;   /* a node on an edge may come with the neighbour too */
  const int *lattice; /* the place of each in the cell, as a lattice_index */
} added_nodes;
typedef void (*division_visitor)(void *context, const added_nodes *division);

typedef struct {
  strata_status (*init)(hierarchy *mesh);
  void (*free)(hierarchy *mesh);

  /* Of its present state. */
  extent (*extent)(const hierarchy *mesh);

  int (*cell_of_root)(int root);
  cell_record (*cell)(const hierarchy *mesh, int cell);

  /* False for a cell that is too small for double precision, or for `finest`. */
  bool (*can_divide)(const hierarchy *mesh, int cell);

  /* Divides those of the cells that are still leaves, and all that conformity asks for, until there are
   * `limit` nodes. Appends those that cannot be divided to `refused`, unless it is NULL. */
  strata_status (*divide)(hierarchy *mesh, const int_list *cells, int limit, int_list *refused);

  /* Divides one leaf in the same way, however small it is. */
  strata_status (*force)(hierarchy *mesh, int cell);

  /* Appends the undivided cells of a start triangle that have one of its corners. */
  strata_status (*cells_at_corner)(const hierarchy *mesh, int root, int corner, int_list *cells);

  /* The leaves of an earlier state, or of the present one. If `cells` is not NULL, the leaves of those are
   * enough. `leaves` must be all zeros. */
  strata_status (*leaves)(const hierarchy *mesh, extent state, const int_list *cells, leaf_mesh *leaves);

  /* How many leaves of an earlier state are gone. */
  int (*count_replaced)(const hierarchy *mesh, extent earlier);

  /* Visits each cell that was divided in that state, of which `leaves` has all. It may use threads. */
  void (*visit_divisions)(const hierarchy *mesh, extent state, const leaf_mesh *leaves, int threads,
                          division_visitor visit, void *context);
} hierarchy_methods;

struct hierarchy {
  const hierarchy_methods *methods;
  const struct division_kind *division;
  const geometry *geometry;
  layout layout;
  int generations; /* that one division adds */
  edge_tags *root_tags;
  double *finest;    /* for each start triangle: no base shorter than this is divided; at first 0 */
  struct tree *tree; /* one of these is NULL */
  struct forest *forest;
};

/* The start mesh must have its peaks. Edges are tagged where it has a condition. A hierarchy points into
 * itself, so it must not be copied. */
strata_status hierarchy_init(hierarchy *mesh, const struct division_kind *division, const geometry *g,
                             int degree);
void hierarchy_free(hierarchy *mesh);

/* A view of a tree of degree 1, whose leaves have the nodes of that layout. Its vertices keep their numbers,
 * and extents count only them. It shares all that it points to, so it must not be freed. */
static inline hierarchy hierarchy_raised(const hierarchy *mesh, const layout *l) {
  hierarchy view = *mesh;
  view.layout = *l;
  return view;
}

static inline extent hierarchy_extent(const hierarchy *mesh) { return mesh->methods->extent(mesh); }
static inline cell_record hierarchy_cell(const hierarchy *mesh, int cell) {
  return mesh->methods->cell(mesh, cell);
}

/* All leaves of the present state, in place of what `leaves` held. */
strata_status hierarchy_leaves(const hierarchy *mesh, leaf_mesh *leaves);

/* The cell that was undivided in that state and holds a point of a start triangle. */
int hierarchy_locate(const hierarchy *mesh, extent state, int root, vec2 point);

/* The same among the leaves of the present mesh, after leaves_index. */
static inline location locate_on_leaves(const hierarchy *mesh, const leaf_mesh *leaves, int root,
                                        vec2 point) {
  return leaves_locate(leaves, hierarchy_locate(mesh, hierarchy_extent(mesh), root, point), point);
}

/* Below this share of its coordinates, rounding would misplace a triangle's nodes by 2^-8 of its size. */
#define LEAST_RELATIVE_SIZE 0x1p-44

static inline bool is_long_enough(const hierarchy *mesh, int root, vec2 from, vec2 to) {
  const vec2 base = minus(to, from);
  return inner(base, base) >
         larger(square(LEAST_RELATIVE_SIZE) * inner(from, from), square(mesh->finest[root]));
}
