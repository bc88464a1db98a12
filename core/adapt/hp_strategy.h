/* The registry of hp strategies: which cells a step divides, and which degrees the leaves then have. Each is
 * a file in hp/. They see how each leaf's error falls with its degree, and no basis. */
#pragma once

#include "adapt/marking.h"

typedef struct {
  int degree;
  int vertex;                  /* a singular one that it has, or NO_VERTEX */
  double exponent;             /* there u is like r^exponent */
  bool coefficients_vary;      /* then a lower degree has an error of quadrature, which no tail shows */
  double tail[MAX_DEGREE + 1]; /* the squared error if it had degree k, for k up to its own */
} leaf_decay;

typedef struct {
  const leaf_mesh *leaves; /* all of the present mesh */
  const leaf_decay *at;    /* for each */
  int least_degree, most_degree;
  int unknowns;
  byte_list *degree; /* for each cell, or 0 for its parent's: what a strategy changes */
} decay_field;

typedef struct hp_strategy {
  const char *name;
  strata_status (*refine)(marker *m, const decay_field *found);
} hp_strategy;

/* The strategies in turn, the default first; NULL after the last. */
const hp_strategy *hp_strategy_at(int index);

/* A phase ends early once the error has fallen by this factor. Few unknowns more do that, at an exponential
 * rate.
 */
#define PHASE_REDUCTION 0.1

/* s in tail[k] = C exp(-s k), over the last degrees. */
double decay_rate(const leaf_decay *leaf);

/* Whether it has a singular vertex, and decays as if u were singular there. */
bool is_singular_leaf(const leaf_decay *leaf);

/* A leaf's share of the unknowns. */
static inline double unknowns_at(int degree) { return degree * degree / 2.0; }

strata_status set_degree(marker *m, const decay_field *found, int cell, int degree);

/* Fills in `of_cell` for the leaves, and lists their degrees. An edge has the lower degree of its leaves, so
 * one that needs a high degree raises its neighbours to near that. `other` gives the side across one, or -1.
 */
strata_status inherit_degrees(const hierarchy *mesh, const leaf_mesh *leaves,
                              int (*other)(const void *context, int side), const void *context,
                              byte_list *of_cell, byte_list *of_leaf);

strata_status refine_by_prediction(marker *m, const decay_field *found);
strata_status refine_by_decay(marker *m, const decay_field *found);
strata_status refine_by_hp_efficiency(marker *m, const decay_field *found);
