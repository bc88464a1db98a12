/* The load of the source on each leaf of a tree, and its data oscillation. */
#pragma once

#include "nested/cache.h"
#include "nested/partition.h"

enum { SOURCE_STEPS = 1, COEFFICIENT_STEPS = 2 };

/* The caller sets the first; the rest starts as zeros. */
typedef struct {
  const element_cache *elements;
  double_list of_slot;     /* triangle_size for each; none without a source */
  double_list oscillation; /* for each slot: osc^2 of fem/oscillation.h */
  byte_list trusted;       /* for each slot: for so many generations, its own included, its load will do */
  byte_list stepless; /* for each triangle, if the data have steps: those below that it is proved free of */
  int pairs;          /* that it has room for */
} tree_loads;

void loads_free(tree_loads *loads);

/* Makes room for the present tree, and leaves the values to the caller. */
strata_status loads_resize(tree_loads *loads);

/* Integrates the source on the leaves of the pairs from `first` on, in place of the loads that they
 * inherited, and raises the oscillation to the source's terms. `expected` has the squared indicator that is
 * predicted for each slot, in that unit. Where the inherited load was far more exact than that, the next
 * generations keep theirs. */
strata_status loads_integrate(tree_loads *loads, int first, const float *expected, double unit,
                              strata_error *error);

/* After that, for one of those leaves. */
static inline bool is_stepless(const tree_loads *loads, int t, int steps) {
  return loads->stepless.count && loads->stepless.at[t] & steps;
}

/* b += the loads */
void loads_add(const tree_loads *loads, const partition *cut, double *b);

KERNEL double *load_of_slot(int p, const tree_loads *loads, int slot) {
  return loads->of_slot.at + (ptrdiff_t)slot * triangle_size(p);
}
