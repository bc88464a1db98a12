/* The indicator of the thesis on a tree: the energy of the hierarchical coefficients that a division would
 * add, or the data oscillation if that is larger. */
#pragma once

#include "fem/discretization.h"
#include "nested/loads.h"

/* For each slot, squared. Single precision halves the memory that sweeps go through. */
typedef struct {
  const discretization *d; /* which the caller sets */
  double unit;             /* that they are given in, to stay within a float's range */
  float_list squared;
  float_list pair_mean; /* over the pair that would be divided; a new leaf's is a prediction until measured */
} tree_indicators;

void indicators_free(tree_indicators *found);
strata_status indicators_resize(tree_indicators *found, const tree *mesh);

/* Raises the oscillation of the pairs from `first` on to the terms that depend on the solution. */
strata_status raise_oscillation(tree_loads *loads, const double *u, int first, strata_error *error);

/* Some leaves: as a list, and as bits for has_bit. */
typedef struct {
  int count;
  const int *at;
  const uint8_t *bits;
} leaf_set;

/* Measures those leaves, and adds up their squared indicators in plain units. */
strata_status measure_leaves(const tree_loads *loads, const double *u, leaf_set leaves,
                             tree_indicators *found, double *total, strata_error *error);

/* Measures all leaves. `estimate` is replaced; its old value, or 0, is a guess at the unit. */
strata_status measure_tree(const tree_loads *loads, const double *u, tree_indicators *found, double *estimate,
                           strata_error *error);

/* Writes them in the order of the tree's leaves. */
void list_indicators(const tree_indicators *found, int threads, float *squared);
