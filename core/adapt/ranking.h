/* The leaves in the order of their indicators, with what dividing them is predicted to gain and to cost. A
 * strategy then only says how many of them to take. */
#pragma once

#include <limits.h>

#include "adapt/marking.h"

typedef struct {
  double indicator;
  double gain, cost; /* in squared error and in elements, once those before it have been divided */
  int cell, leaf;
  int vertex; /* a singular one that it is graded toward, or NO_VERTEX */
} candidate;

typedef struct {
  candidate *at; /* first, so that a ranking can be SCOPED */
  ptrdiff_t count, capacity;
  double squared_error, elements; /* of the whole mesh */
} ranking;

/* The largest indicator first. */
void sort_ranking(ranking *ranked);

/* Leaves out those that cannot be divided. If `graded`, the leaves at a singular vertex count as one, and are
 * to be divided toward it until their error has fallen as it would elsewhere. */
strata_status rank_leaves(marker *m, const indicator_field *found, bool graded, ranking *ranked);

/* Divides the first `count`, until there are `limit` nodes, and sets the marker's prediction. */
strata_status divide_leading(marker *m, const ranking *ranked, int count, int limit);

/* How many have an indicator above that share of the largest; the largest itself always counts. */
int count_above(const ranking *ranked, double share);

/* The factor on a smooth solution's indicator for one division. */
static inline double smooth_shrinkage(const marker *m, const indicator_field *found) {
  return exp2(-found->order * m->mesh->generations / 2);
}

/* How many divisions with the factor `singular` on the squared error do more than one with `smooth`. A ratio
 * that is whole but for rounding counts as whole. */
#define WHOLE_BUT_FOR_ROUNDING 1e-9
static inline int graded_divisions(double smooth, double singular) {
  return 1 + (int)(log(smooth) / log(singular) + WHOLE_BUT_FOR_ROUNDING);
}
