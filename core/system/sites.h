/* Points of the reference triangle, with the shape functions tabulated there.
 *
 * The shapes are those of hp/shapes.h, but the first three are the barycentric coordinates. Those of a degree
 * are the first of any higher one. */
#pragma once

#include "hp/shapes.h"

/* The parts of a table. */
enum { BY_X, BY_Y, BY_VALUE, PARTS };

enum { INSIDE = -1 };

/* All zeros is an empty one. */
typedef struct {
  int count, degree;
  int edge; /* that the points are on, or INSIDE */
  vec2 point[MAX_RULE];
  double weight[MAX_RULE]; /* as shares of the triangle or the edge */
  double_list tests;       /* a row for each shape, and a column for each part at each point */
  double_list
      products; /* or none: for each part of a test and each of a trial, the matrix of their mean products */
  double_list trials; /* its transpose */
} site;

void site_free(site *s);

static inline int shape_count(const site *s) { return triangle_size(s->degree); }

/* Once the points are set. */
strata_status site_tabulate(site *s, int degree);

/* The rule of another site, on a part of its triangle or its edge, which is that share of it. */
strata_status site_on_part(site *s, const site *rule, const affine_map *part, double share);

strata_status site_at_point(site *s, int degree, int edge, vec2 point);

/* The triangle or one of its edges, as a part for half_of. */
static inline affine_map whole_part(int edge) {
  return edge == INSIDE ? IDENTITY : affine_of(along_edge(edge, 0), along_edge(edge, 1), along_edge(edge, 0));
}

/* The sites of one degree p. */
typedef struct {
  site rule[4];           /* by 1 + edge: exact to degree 2p, and on the edges to 2p + 3 */
  site nodes;             /* of a layout of that degree */
  double_list from_nodes; /* dense_lu factors: values there -> coefficients */
  /* As the rule's tests: for a test function s.grad v, which multiplies g - div F. F is first projected on
   * the polynomials of degree p. There is one for each component of s. */
  double_list upwind[2];
  LIST(site) parts; /* or none: the rule on each part of the triangle, where part 1 is the whole and k has the
                       halves 2k and 2k + 1 */
} degree_sites;

/* Turns values at the nodes into the coefficients of their polynomial. */
void fit_to_nodes(const degree_sites *sites, double *values);

/* All zeros is an empty one. */
typedef struct {
  degree_sites *of_degree[MAX_DEGREE + 1];
} site_tables;

void site_tables_free(site_tables *tables);

/* Makes those of a degree, unless that is done. The rule gets its products if coefficients can be `constant`
 * on a leaf. */
strata_status prepare_sites(site_tables *tables, int degree, bool constant, bool upwind);

/* After that, where a finer rule will be used again and again: down to that depth. */
strata_status prepare_parts(degree_sites *sites, int depth);
