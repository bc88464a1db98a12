/* What the boundary conditions give: the values at vertices, the modes of edges and regions, and the ties and
 * springs of seams. */
#pragma once

#include "hp/space.h"

/* All zeros is an empty one. */
typedef struct {
  byte_list fixed; /* for each entry */
  double_list
      jumps; /* for each leaf: the sum of (g - u)^2 at the ends of its sides, where two conditions disagree */
  tie_table ties; /* of the vertices and of the modes */
  double
      *from_nodes[MAX_DEGREE + 1]; /* with regions: as tabulate_from_nodes, for the degrees that they have */
} given_values;

/* Sets those entries of u, which has one for each of the space's. */
strata_status impose_conditions(given_values *given, hp_space *space, double *u, strata_error *error);
void given_free(given_values *given);

/* After that: the coefficients of g in a leaf of a region. */
strata_status fit_region(const given_values *given, const hp_space *space, int leaf, double *coefficients,
                         strata_error *error);

/* The integrals of g v w along a contact, for the edge_shapes_at of the side that follows, to that degree. */
typedef double contact_matrix[MAX_DEGREE + 2][MAX_DEGREE + 2];
strata_status integrate_contact(const hp_space *space, const seam_edge *s, int degree, contact_matrix mass,
                                strata_error *error);

/* The coefficients of those shapes in u less its value across the contact, up to the degree of the sides. */
void jump_across(const hp_space *space, const seam_edge *s, const double *u, double *jump);
