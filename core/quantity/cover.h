/* The parts of a leaf over which a measure is taken. */
#pragma once

#include "fem/hidden.h"
#include "quantity/survey.h"

/* The inside of a leaf, or one of its edges. */
typedef struct {
  int leaf;
  int edge, root_edge; /* both -1 inside */
  double weight;       /* in an integral: 1, or 1/2 for each side of a line */
} facet;

static inline facet inside_of(int leaf) { return (facet){leaf, -1, -1, 1}; }

/* Its root_edge is -1 if it lies inside the start triangle. */
facet edge_facet(const broken_space *space, int leaf, int edge);

/* As a triangle in the leaf's reference coordinates; that of an edge has e2 = 0. */
static inline affine_map facet_map(facet on) {
  if (on.edge < 0) return IDENTITY;
  const vec2 from = along_edge(on.edge, 0);
  return (affine_map){from, minus(along_edge(on.edge, 1), from), {0, 0}};
}

/* The fraction of an edge at which a point of it lies. */
static inline double fraction_of(int edge, vec2 reference) {
  return edge == 0 ? reference.x : edge == 1 ? reference.y : 1 - reference.y;
}

static inline bool is_on_edge(int edge, vec2 reference) {
  const double t = fraction_of(edge, reference);
  return t >= 0 && t <= 1 && distance(along_edge(edge, t), reference) < 1e-9;
}

/* As find_hidden_part, for a triangle or a piece of an edge in the facet; its points are in the leaf's
 * reference coordinates too. Steps that move with the solution are not looked for. */
strata_status find_steps(const survey *sv, const measure *m, facet on, const affine_map *tile,
                         hidden_part *found);

/* Returns how many it has written. */
int cover_leaf(const broken_space *space, const measure *m, int leaf, facet facets[3]);
