/* The load of a dual problem: the derivative of a measure by the solution, as moments of the leaves. */
#pragma once

#include "quantity/site.h"

/* Of one facet, in modes up to degree p + 1. All zeros to begin with. */
typedef struct {
  double scalar[MAX_MODES]; /* those of the edge, on one */
  double vector[2][MAX_MODES];
} facet_load;

/* Adds the sum over the points of weight times slope times the state of the test function. */
void add_samples(facet_load *load, const site *s, const double *weight, const linearization *l);

/* `spread` tells a density on the leaf from one that sits at points or on an edge. */
void deposit(const survey *sv, facet on, const facet_load *load, bool spread, residual *r);

/* Adds strength times v at that place. */
void add_point_load(const broken_space *space, location where, double strength, residual *r);
