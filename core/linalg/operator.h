/* The operator interface: a symmetric matrix A, by what it does to the caller's vectors.
 *
 * A vector has an entry for every node. The rows of fixed nodes are kept too: their residuals are the fluxes.
 * On the free nodes A is taken to be positive definite, apart from its null space. If `negative` says that it
 * may not be, the solver lets a Cholesky factorisation decide, since CG would go wrong in silence. */
#pragma once

#include <math.h>

#include "base/report.h"
#include "linalg/cholesky.h"
#include "linalg/null_space.h"

/* What makes a system hard for multigrid. */
typedef struct {
  double least_diffusion, most_diffusion;
  double distortion; /* of the worst triangle, seen through K: 1 if equilateral */
  bool negative;     /* a reaction or a Robin term is */
} conditioning;

static inline conditioning worse_of(conditioning a, conditioning b) {
  return (conditioning){smaller(a.least_diffusion, b.least_diffusion),
                        larger(a.most_diffusion, b.most_diffusion), larger(a.distortion, b.distortion),
                        a.negative || b.negative};
}

/* For a pivot that is not positive. */
static inline strata_status give_up_on_pivot(const conditioning *c, const char *negative_terms,
                                             strata_error *error) {
  if (c->negative)
    return GIVE_UP(error, "the system is indefinite: %s. If that is meant, give the equation in equations",
                   negative_terms);
  return GIVE_UP(
      error,
      "the system is singular in double precision: the coefficients or the cells differ too much in size");
}

/* A first system up to this size is solved directly, which leaves no error where the mesh has none. */
enum { SMALL_SYSTEM = 20000 };

/* A multigrid cycle, down to the first system that the solver was given, or to one below that. With ties it
 * ends on the coarsest mesh that has all the tied nodes instead, so that only the direct solver meets them.
 */
typedef struct {
  void *context; /* NULL if there is none */

  /* Follows the mesh. The solver calls it before the first cycle on each. */
  strata_status (*update)(void *context, strata_error *error);

  /* Turns a residual into a correction. `coarse` has the factors on that mesh. */
  strata_status (*apply)(void *context, cholesky *coarse, double *z);

  /* After an update: replaces the entries by those of the coarsest system, and sets its size and absent
   * nodes. */
  strata_status (*coarsen)(void *context, matrix_source *matrix);
  enum { AT_FIRST, MAY_GO_BELOW, GOES_BELOW } end; /* the second takes the factors of either system */
} preconditioner;

typedef struct {
  int size, threads;
  int modes;            /* so many entries at the end are no values at nodes, and 0 for a constant */
  int eliminated;       /* unknowns that have no entry */
  const uint8_t *fixed; /* for each node */
  const void *context;

  /* y += A x, without the springs */
  void (*apply)(const void *context, const double *x, double *y);

  /* The same for an x that is 1 at the free nodes, which may be cheaper. */
  void (*apply_to_free)(const void *context, const double *x, double *y);

  /* Lists at most `entry_count` entries, whose sum is the upper triangle of that. */
  void (*list_entries)(const void *context, triplets *entries);
  ptrdiff_t entry_count;

  const tie_table *ties; /* or NULL */
  preconditioner cycle;
  null_space *null_space;
  conditioning conditioning;
  const char *negative_terms; /* for the message, if they make A indefinite */
} linear_operator;

/* y += A x */
static inline void operator_apply(const linear_operator *a, const double *x, double *y) {
  a->apply(a->context, x, y);
  apply_springs(a->ties, x, y);
}
