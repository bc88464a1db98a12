/* An integrand on one leaf or one of its edges: its share of the residual r(u; v), and of the Jacobian.
 *
 * With B for the shapes and their reference derivatives at the points, T for the same of the test functions,
 * W for the weights, and f and D for the integrand and its derivatives pulled back to the reference triangle,
 *
 *     r = T' W f,   J = T' W D B
 *
 * T is B, but for a field that is convected: see character.h. */
#pragma once

#include "system/sample.h"

/* For each field, a table like a site's tests; NULL, or all NULL, for the site's own. */
typedef struct {
  const double *of_field[MAX_FIELDS];
} test_functions;

/* After evaluate_integrand: adds `factor` times its share to a local vector. */
void add_local_residual(const sample *s, const weak_terms *q, const test_functions *tests, double factor,
                        double *local);

/* The same for a local matrix, which is stored by columns, if it was linearized. */
void add_local_matrix(const sample *s, const weak_terms *q, const test_functions *tests, double factor,
                      double *matrix);

/* Adds the integrals of a function, which is given at the points, against the shapes. */
void add_local_load(const sample *s, const double *values, double *of_shapes);

/* Samples a site of a leaf at a rated local vector, and evaluates an integrand there. */
strata_status sample_integrand(sample *s, const system_mesh *mesh, int leaf, const site *at,
                               const double *local, const weak_terms *q, bool linearized,
                               strata_error *error);

/* The integrand of the flux rule that a field has on a side, or NULL. `factor` gets its share: on a line
 * inside the domain each side has half, unless the rule uses the normal. */
const weak_terms *flux_rule_on(const system_mesh *mesh, int field, int side, double *factor);

/* A walk over the integrands of a leaf. It starts as zeros for the equation's and then the flux rules', or as
 * ONLY_RULES. */
typedef struct {
  int visited;
  const weak_terms *q;
  int edge; /* or INSIDE */
  double factor;
} leaf_integrand;

#define ONLY_RULES \
  { .visited = 1 }

/* False after the last. */
bool next_integrand(const system_mesh *mesh, int leaf, leaf_integrand *it);
