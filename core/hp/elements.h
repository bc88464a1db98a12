/* The element matrices, with the inner modes eliminated (static condensation). Similar triangles with the
 * same constant coefficients share an element, and each element is kept for as long as a leaf has it. */
#pragma once

#include "hp/space.h"

/* All that an element depends on. */
typedef struct {
  uint64_t coefficients[COEFFICIENTS]; /* on the reference triangle, and rounded; if they are constant */
  int cell;                            /* else the leaf's */
  int16_t degree, held;                /* a bit for each side, and one for the whole leaf */
} element_key;

typedef struct {
  element_key key;
  int steps; /* of the elimination: the inner modes, or none where a condition holds */
  double scale;
  conditioning conditioning;
  double matrices[];
} hp_element;

/* Of the order element_shapes, after those steps of `eliminate`. */
static inline const double *element_at(const hp_element *e, int row, int column) {
  return e->matrices + column * element_shapes(e->key.degree) + row;
}

/* The Schur complement on the rim, as a block of that. */
static inline const double *rim_block(const hp_element *e) {
  return element_at(e, first_rim_shape(e->key.degree), first_rim_shape(e->key.degree));
}

/* The local problem of the estimate has the trial modes and the rim's modes. Its matrix is eliminated, with
 * infinite pivots on the sides that are held. */
KERNEL int local_size(int p) { return trial_shapes(p) + rim_shapes(p) - 3; }
static inline const double *local_matrix(const hp_element *e) {
  return element_at(e, 0, element_shapes(e->key.degree));
}

/* Where mode k of an edge is in it. */
KERNEL int local_mode(int p, int edge, int k) {
  return k > p ? p - 1 + edge : trial_shapes(p) + edge * (p - 1) + k - 2;
}

/* a_T(u, v), from the coefficients of the shapes up to its degree. */
double element_form(const hp_element *e, const degree_tables *tables, const double *u, const double *v);

typedef struct {
  hp_element *element;
} element_handle;

/* All zeros is an empty one. */
typedef struct {
  LIST(element_handle) all;
  int_list of_leaf;
  map of_hash;
  double *constants; /* K and c at the centroid of each start triangle */
  conditioning conditioning;
} hp_elements;

strata_status hp_elements_update(hp_elements *elements, const hp_space *space, strata_error *error);
void hp_elements_free(hp_elements *elements);

static inline const hp_element *element_on(const hp_elements *elements, int leaf) {
  return elements->all.at[elements->of_leaf.at[leaf]].element;
}
