/* A measure's formula F at some points of a leaf, and how it changes with the solution there. */
#pragma once

#include "quantity/cover.h"

/* What F is a function of: u, its gradient in the leaf's reference coordinates, and the flux. */
enum { STATE_U, STATE_X, STATE_Y, STATE_FLUX, STATES };

typedef struct {
  const survey *sv;
  const measure *m;
  facet on;
  int root, count;
  const vec2 *points;  /* in reference coordinates */
  const double *modes; /* of the leaf, at those */
  double x[MAX_RULE], y[MAX_RULE];
  double density[MAX_RULE]; /* the user's area or length, if the whole leaf or edge were as here */
  double state[STATES][MAX_RULE];

  double per_slope[2][FIELD_ROWS][MAX_RULE]; /* the field, if the reference gradient is (1, 0) and (0, 1) */
  double flux_per[STATE_FLUX][MAX_RULE];     /* the flux's derivatives by the other states */
  double own_modes[MAX_RULE * MAX_MODES];
} site;

/* Whether a condition says what the flux is. It is then g - alpha u, and not taken from the gradient. */
static inline bool has_given_flux(const broken_space *space, facet on) {
  return on.edge >= 0 && space->sides[3 * on.leaf + on.edge].other < 0 &&
         !space->sides[3 * on.leaf + on.edge].held;
}

/* The caller frees it. */
strata_status site_create(site **s, const survey *sv, const measure *m);

/* `points` must last as long as it stays there. */
strata_status visit(site *s, facet on, int count, const vec2 *points, strata_error *error);

/* The measure's formula, or its steps. */
strata_status site_evaluate(const site *s, const program *code, double *values);

/* With e the size of the error of the solution on this leaf, F(u + e) - F(u) is about slope e + bend. */
typedef struct {
  double error[STATES];
  double slope[STATES][MAX_RULE]; /* a given flux or one from the gradient is in the others too */
  double bend[MAX_RULE];
} linearization;

/* `f` has the formula's values. */
strata_status linearize(site *s, const double *f, linearization *out);
