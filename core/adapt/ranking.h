/* The leaves in the order of their indicators, with what dividing them is predicted to gain and to cost. A
 * rule then only says how many of them to take. */
#pragma once

#include "adapt/marking.h"

typedef struct {
  double indicator;
  double gain, cost; /* in squared error and in elements, once those before it have been divided */
  int leaf;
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
strata_status rank_leaves(refiner *r, bool graded, ranking *ranked);

/* Divides the first `count`, until there are `limit` nodes, and sets the refiner's prediction. */
strata_status divide_leading(refiner *r, const ranking *ranked, int count, int limit, strata_error *error);

/* How many have an indicator above that share of the largest; the largest itself always counts. */
int count_above(const ranking *ranked, double share);

/* The factor on a smooth solution's indicator for one division. */
static inline double smooth_shrinkage(const refiner *r) {
  return exp2(-indicator_order(r->found, degree_of(r->space)) * generations_per_division(r) / 2);
}

/* ---- The choices that need no mesh ---- */

/* bulk.c: the fewest whose squared indicators make up that fraction of the sum. */
int count_bulk(const ranking *ranked, double fraction);

/* efficiency.c: the count with the least measure, from the factors on the work and on the squared error. */
typedef double (*efficiency_measure)(double eta, double gamma);
double work_times_error(double eta, double gamma);
double error_per_work(double eta, double gamma);
int count_efficient(const ranking *ranked, efficiency_measure measure);

/* How many divisions with the factor `singular` on the squared error do more than one with `smooth`. */
static inline int graded_divisions(double smooth, double singular) {
  return 1 + (int)(log(smooth) / log(singular) + 1e-9);
}
