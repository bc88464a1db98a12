/* The leaves of a hierarchy as a flat, conforming mesh with its nodes. Nothing in it depends on the division.
 */
#pragma once

#include "geometry/geometry.h"
#include "mesh/layout.h"
#include "mesh/triangle.h"

/* A hierarchy only grows, so each of its earlier states is a prefix. This is the size of one. */
typedef struct {
  int cells, vertices; /* their numbers are below these */
  int leaves, nodes;
} extent;

typedef struct {
  int cell, root;
  int hanging;         /* NO_VERTEX; or this is a green half of the cell, which ends at that vertex */
  uint16_t generation; /* how often the root's area has been halved */
  uint8_t part;        /* 0 for the whole cell; 1 to 6 tell its possible green halves apart */
  edge_tags tags;
} leaf;

typedef struct {
  const geometry *geometry;
  const layout *layout;
  int count, node_count;
  leaf *at;              /* neighbours in the list lie close together, and green halves follow each other */
  int *nodes;            /* triangle_size for each; the start mesh's vertices keep their numbers */
  const vec2 *points;    /* of the nodes; valid until the hierarchy is next divided */
  const double *heights; /* the same, on a surface */
  side *across;          /* after leaves_link: for edge e of leaf k, at 3k + e; NO_TRIANGLE on the boundary */
  map of_cell;           /* after leaves_index: cell -> its first leaf */
  vec2_list own_points;
  double *own_heights;
} leaf_mesh;

void leaves_free(leaf_mesh *leaves);

/* Each does its work once. */
strata_status leaves_link(leaf_mesh *leaves);
strata_status leaves_index(leaf_mesh *leaves);

/* Gives leaves of degree 1 the nodes of that layout, after their vertices. */
strata_status leaves_raise(leaf_mesh *leaves, const layout *l);

static inline const int *leaf_nodes(const leaf_mesh *leaves, int k) {
  return leaves->nodes + (ptrdiff_t)k * triangle_size(leaves->layout->degree);
}

/* The values of a vector at the nodes of a leaf. */
static inline void leaf_values(const leaf_mesh *leaves, int k, const double *vector, double *local) {
  for (int i = 0; i < triangle_size(leaves->layout->degree); i++) local[i] = vector[leaf_nodes(leaves, k)[i]];
}

/* A node in the chart of a start triangle that has it. */
static inline vec2 node_point(const leaf_mesh *leaves, int root, int node) {
  return node_in_chart(leaves->geometry->start, root, leaves->points, leaves->heights, node);
}

static inline vec2 leaf_point(const leaf_mesh *leaves, int k, int i) {
  return node_point(leaves, leaves->at[k].root, leaf_nodes(leaves, k)[i]);
}

static inline affine_map leaf_map(const leaf_mesh *leaves, int k) {
  return affine_of(leaf_point(leaves, k, 0), leaf_point(leaves, k, 1), leaf_point(leaves, k, 2));
}

static inline double leaf_area(const leaf_mesh *leaves, int k) {
  return geometry_area(leaves->geometry, leaves->at[k].root, leaves->at[k].generation);
}

static inline triangle leaf_triangle(const leaf_mesh *leaves, int k) {
  return (triangle){{leaf_point(leaves, k, 0), leaf_point(leaves, k, 1), leaf_point(leaves, k, 2)},
                    leaf_area(leaves, k),
                    leaves->at[k].root,
                    leaves->at[k].tags};
}

static inline side leaf_across(const leaf_mesh *leaves, int k, int edge) {
  return leaves->across[3 * (ptrdiff_t)k + edge];
}

/* Whether an earlier state of the hierarchy had that leaf already. */
static inline bool is_within(const leaf *l, extent earlier) {
  return l->cell < earlier.cells && l->hanging < earlier.vertices;
}

typedef struct {
  int leaf;
  vec2 reference;
} location;

/* Where a point of a cell lies, after leaves_index. One that rounding has put outside is moved onto an edge.
 */
location leaves_locate(const leaf_mesh *leaves, int cell, vec2 point);

/* The least barycentric coordinate of a point of the reference plane: negative outside the triangle. */
static inline double depth_inside(vec2 reference) {
  return smaller(smaller(reference.x, reference.y), 1 - reference.x - reference.y);
}
