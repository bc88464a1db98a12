/* The eigenvalues of K x = lambda M x that are nearest to a pole, by shift and invert.
 *
 * T = (K - pole M)^-1 M is symmetric in the product of M, and has the eigenvalues 1/(lambda - pole). A basis
 * grows by the residuals of T's largest Ritz vectors, as in the block method of Lanczos, and restarts from
 * those vectors. The block has a vector for each wanted pair, so multiple eigenvalues are all found; and some
 * random ones, which find what a first guess lacks. M may be singular. */
#pragma once

#include "base/memory.h"

typedef struct {
  int size;
  void *context;
  void (*weigh)(void *context, const double *x, double *y); /* y = M x */
  strata_status (*solve)(void *context, double *x);         /* x = (K - pole M)^-1 x */
} pencil;

typedef struct {
  double distance;        /* lambda - pole */
  double doubt, rounding; /* of its error: what the iteration leaves, and what no iteration would mend */
} eigenvalue;

typedef struct {
  int wanted;
  int guessed;        /* so many of the vectors are first guesses */
  double tolerance;   /* for a residual, as a share of T's eigenvalue */
  double *vectors;    /* `wanted` of them. They get the eigenvectors, with x.M x = 1 */
  eigenvalue *values; /* gets theirs, in rising order */
  double beyond;      /* gets the distance of the nearest one that is not wanted, without its sign */
  bool found;         /* gets false if there are too few eigenvalues */
} eigen_search;

/* STRATA_SOLVE_FAILED, without a message, if it does not converge. */
strata_status find_eigenpairs(const pencil *a, eigen_search *search);
