/* A boundary rule's data along one edge of a triangle. */
#pragma once

#include "element/basis.h"
#include "form/form.h"
#include "mesh/tree.h"

enum { MAX_SEGMENTS = 64, MAX_EDGE_POINTS = MAX_SEGMENTS * MAX_GAUSS };

typedef struct {
  const boundary_condition *condition; /* NULL if the edge has none */
  int root, root_edge;
  vec2 from, to;
} boundary_edge;

static inline boundary_edge edge_in_frame(const weak_form *form, int root, edge_tags tags,
                                          const affine_map *f, int edge) {
  const int root_edge = tagged_edge(tags, edge);
  return (boundary_edge){condition_on(form, root, root_edge), root, root_edge,
                         affine_point(f, along_edge(edge, 0)), affine_point(f, along_edge(edge, 1))};
}

static inline boundary_edge edge_of(const weak_form *form, const tree *mesh, int t, int edge) {
  const int root = root_of(mesh, t), root_edge = tagged_edge(mesh->tags.at[t], edge);
  return (boundary_edge){condition_on(form, root, root_edge), root, root_edge, corner_of(mesh, t, edge),
                         corner_of(mesh, t, next3(edge))};
}

static inline bool is_dirichlet(const boundary_edge *edge) {
  return edge->condition && edge->condition->dirichlet;
}
static inline bool is_flux(const boundary_edge *edge) {
  return edge->condition && !edge->condition->dirichlet;
}

/* Writes g at the given fractions of the edge, then alpha. */
strata_status edge_values(const weak_form *form, const boundary_edge *edge, int count, const double *t,
                          double *values, strata_error *error);

/* A Gauss rule on each half of the edge; on many pieces of it, if it is long and the data vary. */
typedef struct {
  int count;
  double t[MAX_EDGE_POINTS], weight[MAX_EDGE_POINTS]; /* the weights sum to the edge's length */
  double values[BOUNDARY_RESULTS * MAX_EDGE_POINTS];
  const double *g, *alpha;
} edge_samples;
strata_status sample_edge(const weak_form *form, const basis *tables, const boundary_edge *edge,
                          edge_samples *samples, strata_error *error);
