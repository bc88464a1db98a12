/* Element matrices.
 *
 * Bisection makes only four shapes from a start triangle, and the matrix of diffusion does not change with
 * scale. So where the coefficients are constant on a start triangle, all triangles of one shape share an
 * element, or all of one shape and size if there is a reaction. Any other triangle has an element of its own.
 */
#pragma once

#include "base/map.h"
#include "base/parallel.h"
#include "element/edge.h"

enum { NO_ELEMENT = -1 };

typedef struct {
  affine_map map; /* of the first triangle that used it */
  int root;
  int child[2]; /* NO_ELEMENT until asked for */
  uint16_t generation;
  uint8_t shape;
  edge_tags tags;   /* 0 in a shared element */
  bool divided;     /* it has all that its children need as leaves */
  double stiffness; /* the size of K, and of c at the scale of the nodes */
} element;

/* What makes a problem hard for multigrid. */
typedef struct {
  double least_diffusion, most_diffusion;
  double distortion; /* of the worst triangle, seen through K: 1 if equilateral */
  bool negative;     /* a reaction or a Robin term is */
} conditioning;

typedef struct {
  const weak_form *form;
  const layout *layout;
  const basis *basis;
  LIST(element) all;
  double_list matrices; /* element_size for each, as of the last elements_compute */
  map shared;
  double *reference_tensor; /* the fixed matrix of integrate.c */
  conditioning conditioning;
} element_table;

void elements_init(element_table *table, const weak_form *form, const layout *l, const basis *tables);
void elements_free(element_table *table);

/* Adds the element of the next start triangle. */
strata_status elements_add_root(element_table *table, edge_tags tags);

/* Makes sure that an element has that child. */
strata_status elements_add_child(element_table *table, int parent, int child);

/* Computes the matrices of the elements added since the last call. */
strata_status elements_compute(element_table *table, int threads, strata_error *error);

static inline bool is_shared(const element_table *table, int e) {
  return !varies(&table->form->coefficients) && !table->all.at[e].tags;
}

/* An element's matrices, with n = triangle_size and r = half_red_size, in the hierarchical basis. */
KERNEL int element_size(int p) {
  const int n = triangle_size(p), r = half_red_size(p);
  return n * (n + 1) + r * n + r * r;
}

/* n by n: the triangle's own. */
KERNEL const double *element_matrix(int p, const element_table *table, int e) {
  return table->matrices.at + (ptrdiff_t)e * element_size(p);
}

/* n by n: the same, for `differences`. It shares all columns but the last with element_matrix. */
KERNEL const double *element_action(int p, const element_table *table, int e) {
  return element_matrix(p, table, e) + triangle_size(p);
}

/* r by n: the rows of the red nodes, for `differences`. */
KERNEL const double *element_coupling(int p, const element_table *table, int e) {
  return element_action(p, table, e) + triangle_size(p) * triangle_size(p);
}

/* r by r: among the red nodes, with the triangle's own eliminated. */
KERNEL const double *element_red_block(int p, const element_table *table, int e) {
  return element_coupling(p, table, e) + half_red_size(p) * triangle_size(p);
}
