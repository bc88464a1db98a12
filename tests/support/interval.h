/* De Sterck et al.'s model problem, u = x^alpha on (0, 1), refined by the library's own marking strategies.
 */
#pragma once

#include "adapt/markings/efficiency.h"

typedef enum {
  PLAIN,     /* each element is halved at most once on a level */
  GRADED,    /* the modified rules: the one at x = 0 is graded */
  HP_SHARP,  /* and the others double their degree, with the prediction of equation 21 */
  HP_GENERAL /* or with that of equation 23 */
} interval_scheme;

typedef struct {
  double alpha, tolerance;
  int degree;
  interval_scheme scheme;
  efficiency_measure measure; /* or NULL, for the marking `bulk` */
  double bulk_fraction;
  bool undercounts; /* the work of a graded element, by one element */
  int levels;       /* stop there, if not at the tolerance */
} interval_problem;

typedef struct {
  double unknowns; /* the sum of the elements' degrees, on the last level */
  double error, levels, work;
  double worst_prediction; /* of the factor on the squared error: the largest difference */
} interval_result;

interval_result refine_interval(interval_problem problem);

/* The fewest unknowns with which a grid of points 2^-j, with degrees that rise linearly, reaches that error.
 */
int geometric_unknowns(double alpha, double error);
