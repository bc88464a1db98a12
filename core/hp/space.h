/* The leaves with their degrees, and the entries of the condensed system: the value at each vertex, and then
 * the modes of each edge. An edge has the lower degree of its two leaves.
 *
 * Edge e of leaf k is the side 3k + e. The two sides of a seam have entries of their own. */
#pragma once

#include "fem/coupling.h"
#include "fem/point_sources.h"
#include "hp/reference.h"

typedef struct {
  int other; /* the side across, its periodic partner or the one in contact with it; or -1 */
  int first; /* the entry of mode 2 */
  uint8_t degree;
  int8_t sign;  /* v = sign v on the other; 0 across a contact */
  bool flipped; /* it runs against its entries */
  bool held;    /* its modes are given */
} hp_side;

/* A mode of a leaf's rim is this entry times the sign, which is 0 beyond the edge's degree. */
typedef struct {
  int entry;
  float sign;
} rim_link;

typedef struct {
  const discretization *d;
  reference_tables *tables;
  leaf_mesh leaves;  /* of degree 1 */
  coupling coupling; /* of the vertices */
  byte_list degree;
  LIST(hp_side) sides;
  LIST(ptrdiff_t) place; /* of each leaf in an array with element_shapes for each; one more marks the end */
  LIST(rim_link) links;  /* for the modes of each leaf's rim */
  LIST(ptrdiff_t) first_link;
  int size, inner; /* entries, and modes inside leaves */
  int threads;
} hp_space;

/* For the hierarchy's present mesh, once its seams match. `of_cell` has the degree of each cell, or 0 for
 * that of its parent; it is filled in. */
strata_status hp_space_update(hp_space *space, byte_list *of_cell);
void hp_space_free(hp_space *space);

static inline const degree_tables *tables_of(const hp_space *space, int leaf) {
  return space->tables->of_degree[space->degree.at[leaf]];
}

/* NULL unless a condition holds all over the leaf. */
static inline const boundary_condition *condition_over(const hp_space *space, int leaf) {
  return condition_in(space->d->form, space->leaves.at[leaf].root);
}

/* The one whose g gives a side's modes, on the edge or over its leaf; or NULL. */
const boundary_condition *condition_giving(const hp_space *space, int side);

static inline double weight_of_leaf(const hp_space *space, int leaf) {
  const weak_form *form = space->d->form;
  return form->has_point_source ? weight_near_sources(form, (triangle[]){leaf_triangle(&space->leaves, leaf)})
                                : 1;
}

/* A side's mode k over that of its entries. */
static inline double mode_sign(const hp_side *s, int k) { return s->flipped ? reversal(k) : 1; }

/* The coefficients of a leaf's last three shapes and of its whole rim, from a vector. */
KERNEL void gather_vertices(const hp_space *space, int leaf, const double *restrict x,
                            double *restrict last) {
  const int *v = space->leaves.nodes + 3 * (ptrdiff_t)leaf;
  last[0] = x[v[1]] - x[v[0]];
  last[1] = x[v[2]] - x[v[0]];
  last[2] = x[v[0]];
}

KERNEL void gather_rim(int p, const hp_space *space, int leaf, const double *restrict x,
                       double *restrict rim) {
  const rim_link *link = space->links.at + space->first_link.at[leaf];
  for (int j = 1; j < p; j++)
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++, link++) *rim++ = link->sign * x[link->entry];
  gather_vertices(space, leaf, x, rim);
}

/* These add their transposes. */
KERNEL void scatter_vertices(const hp_space *space, int leaf, const double *restrict last,
                             double *restrict y) {
  const int *v = space->leaves.nodes + 3 * (ptrdiff_t)leaf;
  y[v[0]] += last[2] - last[0] - last[1];
  y[v[1]] += last[0];
  y[v[2]] += last[1];
}

KERNEL void scatter_rim(int p, const hp_space *space, int leaf, const double *restrict rim,
                        double *restrict y) {
  const rim_link *link = space->links.at + space->first_link.at[leaf];
  for (int j = 1; j < p; j++)
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++, link++) y[link->entry] += link->sign * *rim++;
  scatter_vertices(space, leaf, rim, y);
}
