/* A boundary condition's data along one edge of a triangle. */
#pragma once

#include "fem/basis.h"
#include "form/evaluate.h"

/* Varying data are sampled on this many segments along the diameter of the domain. Grading may double them.
 */
enum { MAX_SEGMENTS = 64, MAX_EDGE_POINTS = 2 * MAX_SEGMENTS * (MAX_DEGREE + 2) };

typedef struct {
  const boundary_condition *condition; /* NULL if the edge has none */
  int root, root_edge;
  vec2 from, to;
} boundary_edge;

static inline boundary_edge edge_of(const weak_form *form, const triangle *t, int edge) {
  const int root_edge = tagged_edge(t->tags, edge);
  return (boundary_edge){condition_on(form, t->root, root_edge), t->root, root_edge, t->corner[edge],
                         t->corner[next3(edge)]};
}

static inline boundary_edge leaf_edge(const weak_form *form, const leaf_mesh *leaves, int k, int edge) {
  const triangle t = leaf_triangle(leaves, k);
  return edge_of(form, &t, edge);
}

static inline bool is_dirichlet(const boundary_edge *edge) {
  return edge->condition && edge->condition->kind == DIRICHLET && edge->condition->place == ON_EDGES;
}
static inline bool is_flux(const boundary_edge *edge) {
  return edge->condition && edge->condition->kind == FLUX;
}

/* It has a neighbour, which has the condition too. */
static inline bool is_inner(const weak_form *form, const boundary_edge *edge) {
  return side_across(form->start, 3 * edge->root + edge->root_edge) >= 0;
}

/* Whether the user's data may. */
static inline bool data_vary(const weak_form *form, const boundary_edge *edge) {
  return varies(&edge->condition->data) ||
         (edge->condition->data.code.depends & ON_NORMAL && is_curved(form->geometry, edge->root));
}

/* How often an edge is to be halved for samples as dense as that. */
static inline int edge_depth(const weak_form *form, const boundary_edge *edge) {
  return ilogb(1 + distance(edge->from, edge->to) / form->start->plane.diameter * MAX_SEGMENTS);
}

/* Writes g at the given fractions of the edge, then alpha. Of a flux on an inner edge each side has half. */
strata_status edge_values(const weak_form *form, const boundary_edge *edge, int count, const double *t,
                          double *values, strata_error *error);

/* A Gauss rule on each half of the edge; on many pieces of it, if it is long and the data vary. For a flux
 * the pieces are graded toward its poles and steps. */
typedef struct {
  int count;
  double t[MAX_EDGE_POINTS], weight[MAX_EDGE_POINTS]; /* the weights sum to the edge's length */
  double values[BOUNDARY_RESULTS * MAX_EDGE_POINTS];
  const double *g, *alpha;
} edge_samples;
strata_status sample_edge(const weak_form *form, const basis *tables, const boundary_edge *edge,
                          edge_samples *samples, strata_error *error);
