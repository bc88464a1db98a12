/* A boundary rule's data along one edge of a triangle. */
#pragma once

#include "element/basis.h"
#include "equation/equation.h"
#include "mesh/tree.h"

enum { MAX_SEGMENTS = 64, MAX_EDGE_POINTS = MAX_SEGMENTS * MAX_GAUSS };

typedef struct {
  const boundary_rule *rule; /* NULL if the edge has none */
  int root, root_edge;
  vec2 from, to;
} ruled_edge;

static inline ruled_edge edge_in_frame(const equation *eq, int root, edge_tags tags, const frame *f,
                                       int edge) {
  const int root_edge = tagged_edge(tags, edge);
  return (ruled_edge){rule_on(eq, root, root_edge), root, root_edge, frame_point(f, along_edge(edge, 0)),
                      frame_point(f, along_edge(edge, 1))};
}

static inline ruled_edge edge_of(const equation *eq, const tree *mesh, int t, int edge) {
  const int root = root_of(mesh, t), root_edge = tagged_edge(mesh->tags.at[t], edge);
  return (ruled_edge){rule_on(eq, root, root_edge), root, root_edge, corner_of(mesh, t, edge),
                      corner_of(mesh, t, next3(edge))};
}

static inline bool is_dirichlet(const ruled_edge *edge) { return edge->rule && edge->rule->dirichlet; }
static inline bool is_flux(const ruled_edge *edge) { return edge->rule && !edge->rule->dirichlet; }

/* Writes g at the given fractions of the edge, then alpha. */
strata_status edge_values(const equation *eq, const ruled_edge *edge, int count, const double *t,
                          double *values, strata_error *error);

/* A Gauss rule on each half of the edge; on many pieces of it, if it is long and the data vary. */
typedef struct {
  int count;
  double t[MAX_EDGE_POINTS], weight[MAX_EDGE_POINTS]; /* the weights sum to the edge's length */
  double values[RULE_RESULTS * MAX_EDGE_POINTS];
  const double *g, *alpha;
} edge_samples;
strata_status sample_edge(const equation *eq, const basis *tables, const ruled_edge *edge,
                          edge_samples *samples, strata_error *error);
