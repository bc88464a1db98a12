/* Error indicators, and the error estimate that they sum to. */
#pragma once

#include "element/space.h"

typedef LIST(float) float_list;

/* Squared indicators for each slot, in units of `unit`, which keeps them within the range of a float. */
typedef struct {
  double unit;
  float_list squared;
  float_list priority; /* what marking goes by: the mean over the pair that would be divided */
  double estimate;
} indicators;

static inline void indicators_free(indicators *found) {
  free(found->squared.at);
  free(found->priority.at);
}

/* Some leaves: as a list, and as bits like the tree's leaf_bits. */
typedef struct {
  int count;
  const int *at;
  const uint8_t *bits;
} leaf_set;

/* Sets `squared` and `priority` for the given leaves, and adds up their squared indicators unscaled. */
typedef strata_status (*indicator_function)(const space *s, leaf_set leaves, indicators *found, double *total,
                                            strata_error *error);

typedef struct {
  const char *name;
  indicator_function measure;
} indicator_kind;

/* The kinds in turn, the default first; NULL after the last. */
const indicator_kind *indicator_at(int index);

/* Measures every leaf and sets the estimate. */
strata_status estimate_error(const indicator_kind *kind, const space *s, indicators *found,
                             strata_error *error);

strata_status hierarchical_indicator(const space *s, leaf_set leaves, indicators *found, double *total,
                                     strata_error *error);

/* Raises the floors of the pairs from `first` on by what local problems cannot see: narrow features in the
 * coefficients and the boundary data, and an error that one bisection happens not to reduce. */
strata_status raise_floors(space *s, int first, strata_error *error);
