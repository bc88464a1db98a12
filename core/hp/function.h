/* A continuous function with a degree for each leaf, by its coefficients of the shapes there. */
#pragma once

#include "hp/reference.h"
#include "mesh/hierarchy.h"

typedef struct {
  int count, highest; /* of leaves, and of their degrees */
  uint8_t *degree;
  ptrdiff_t *first;
  double *coefficients;
} hp_function;

/* Makes the function 0 with those degrees, in place of what `f` held. */
strata_status function_init(hp_function *f, int count, const uint8_t *degree);
strata_status function_copy(hp_function *copy, const hp_function *f);
void function_free(hp_function *f);

static inline double *coefficients_of(const hp_function *f, int leaf) {
  return f->coefficients + f->first[leaf];
}

/* The value at a point, and in `slope`, unless it is NULL, the gradient in reference coordinates. */
double function_at(const hp_function *f, location where, vec2 *slope);

/* ---- As values at the nodes of the same leaves, raised to the highest degree ---- */

strata_status function_to_nodes(const hp_function *f, const leaf_mesh *raised, double *values);

/* Its transpose: from a load at the nodes to one against the shapes of each leaf. */
strata_status load_from_nodes(hp_function *load, const leaf_mesh *raised, const double *values);

/* Sets all of one triangle's nodal values from those at its corners and on the edges that are `given`, with
 * no higher degree than those have. The other edges become linear. */
void extend_from_edges(const layout *l, const bool given[3], double *values);

/* The fields of a system. */
typedef LIST(hp_function) field_list;

/* Leaves it empty. */
void fields_free(field_list *fields);
