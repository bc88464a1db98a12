/* What the conditions, other than fluxes along edges, do to the vectors of a space: the entries that they fix
 * or tie, their loads at points, and their contacts. */
#pragma once

#include "linalg/ties.h"
#include "system/sample.h"

typedef struct {
  int index; /* in a vector */
  double value;
} point_value;

typedef LIST(point_value) point_values;

/* r += the integral of h [u] [v] along one side: for the shapes of the side that follows, and their twins
 * across. */
typedef struct {
  const boundary_condition *condition;
  int count;
  int index[2][MAX_DEGREE + 1];
  double sign[MAX_DEGREE + 1]; /* of the twins */
  double mass[(MAX_DEGREE + 1) * (MAX_DEGREE + 1)];
} contact_edge;

enum { FIXED_ROW = -1, INNER_ROW = -2 };

/* All zeros is an empty one. */
typedef struct {
  byte_list fixed;
  double_list given; /* the value of what is fixed; of what is tied, that for a master of 0 */
  tie_table ties;
  point_values loads;
  LIST(contact_edge) contacts;
  /* The free unknowns on vertices and edges are the rows of a matrix. What is tied has its master's. */
  int_list row;
  byte_list negated; /* it is minus its master */
  int rows, vertex_rows;
} constraints;

/* `pins` are fixed too. */
strata_status constraints_update(constraints *c, const modal_space *space, const point_values *pins,
                                 strata_error *error);
void constraints_free(constraints *c);

/* Makes a vector obey them. */
void conform(const constraints *c, double *x);

/* Writes [u] for each of its shapes. */
void jump_at_contact(const contact_edge *edge, const double *x, double *jump);

/* r += what the contacts give for x. */
void add_contact_residual(const constraints *c, const double *x, double *r);
