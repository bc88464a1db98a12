/* The error estimate, and the indicators that steer the refinement.
 *
 * The estimate is always the hierarchical one, so that a tolerance means the same under every indicator. */
#pragma once

#include "element/space.h"

typedef LIST(float) float_list;
typedef struct indicators indicators;

typedef enum { IN_ENERGY, IN_MAXIMUM, IN_LP } indicator_norm;

enum { NEEDS_DEGREE_1 = 1, NEEDS_EQUATION = 2, NEEDS_BISECTION = 4, NEEDS_EXACT = 8, NEEDS_CURVATURE = 16 };

typedef struct {
  const char *name;
  /* Sets `own`, which is all zeros before. NULL for the hierarchical indicator. */
  strata_status (*measure)(const space *s, const indicators *found, strata_error *error);
  indicator_norm norm;
  unsigned needs;
} indicator_kind;

struct indicators {
  const indicator_kind *kind;
  double lp; /* the p of IN_LP */

  /* The hierarchical indicators for each slot: squared, in units that keep them within a float's range. */
  double unit;
  float_list squared;
  float_list priority; /* what sweeps go by: the mean over the pair that would be divided */
  double estimate;
  double noise; /* an estimate as small as this measures only rounding */

  /* The kind's own for each slot, not squared; none if it is the hierarchical one, or sees no error at all.
   */
  double_list own;
  double own_estimate; /* of the whole error, in the kind's norm */
};

static inline void indicators_free(indicators *found) {
  free(found->squared.at);
  free(found->priority.at);
  free(found->own.at);
}

/* The kinds in turn, the default first; NULL after the last. */
const indicator_kind *indicator_at(int index);

/* Measures the hierarchical indicator of every leaf, and sets the estimate. */
strata_status estimate_error(const space *s, indicators *found, strata_error *error);

/* After that, the kind's own. */
strata_status measure_indicator(const space *s, indicators *found, strata_error *error);

/* What marking goes by. */
static inline double indicator_of(const indicators *found, int slot) {
  return found->own.count ? found->own.at[slot] : sqrt(found->unit * found->squared.at[slot]);
}

/* Writes its squares for each slot, scaled so that they sum to what `squared` does. */
void copy_shares(const indicators *found, float *shares);

/* Where the solution is smooth, it is proportional to this power of a triangle's size. */
static inline double indicator_order(const indicators *found, int p) {
  return p + 1 + (found->own.count && found->kind->norm == IN_LP ? 2 / found->lp : 0);
}

/* The size of an error that the quadrature of true errors must resolve. */
static inline double error_scale(const indicators *found) { return found->estimate + 1e3 * found->noise; }

/* ---- The hierarchical indicator ---- */

/* Some leaves: as a list, and as bits like the tree's leaf_bits. */
typedef struct {
  int count;
  const int *at;
  const uint8_t *bits;
} leaf_set;

/* These set `squared` and `priority` for the given leaves, and add up their squared indicators unscaled. */
strata_status hierarchical_indicator(const space *s, leaf_set leaves, indicators *found, double *total,
                                     strata_error *error);
strata_status interpolation_indicator(const space *s, leaf_set leaves, indicators *found, double *total,
                                      strata_error *error);

/* Raises the floors of the pairs from `first` on by what local problems cannot see: narrow features in the
 * coefficients and the boundary data, and an error that one bisection happens not to reduce. */
strata_status raise_floors(space *s, int first, strata_error *error);

/* ---- The others ---- */

strata_status sewell_exact(const space *s, const indicators *found, strata_error *error);
strata_status sewell_approximate(const space *s, const indicators *found, strata_error *error);
strata_status bank_sherman(const space *s, const indicators *found, strata_error *error);
strata_status bank_weiser(const space *s, const indicators *found, strata_error *error);
strata_status dirichlet_1(const space *s, const indicators *found, strata_error *error);
strata_status dirichlet_5(const space *s, const indicators *found, strata_error *error);
strata_status true_error(const space *s, const indicators *found, strata_error *error);
strata_status storti(const space *s, const indicators *found, strata_error *error);
