/* The right-hand side: integrals of the source f on triangles, and of the flux data g on edges, against the
 * basis functions. */
#pragma once

#include "fem/edge.h"
#include "mesh/leaves.h"

/* A triangle, and where its results go. */
typedef struct {
  triangle shape;
  int number;          /* of its cell; it seeds the sampling of jumps */
  double scale;        /* its element's */
  double *load;        /* the integral of f against each nodal function */
  double *oscillation; /* raised to the terms of fem/oscillation.h that integrating finds */
} element_load;

/* Sets the load by the composite rule of that depth, and raises the oscillation to the projection term. */
strata_status integrate_source(const weak_form *form, const basis *tables, const element_load *target,
                               int depth, strata_error *error);

/* The same at the depth that the triangle needs. */
strata_status integrate_leaf(const weak_form *form, const basis *tables, const element_load *target,
                             strata_error *error);

/* The mean square of f - Pf, from f at the points of the rule and its load for a unit of area. */
double mean_square_rest(const basis *tables, const double *f, const double *load);

/* Adds the integrals of g along edge k of a triangle against its hierarchical basis. */
strata_status add_edge_load(const weak_form *form, const basis *tables, const boundary_edge *edge, int k,
                            double *load, strata_error *error);

/* b += the loads of all edges of those leaves that have a flux condition. */
strata_status add_boundary_loads(const weak_form *form, const basis *tables, const leaf_mesh *leaves,
                                 double *b, strata_error *error);
