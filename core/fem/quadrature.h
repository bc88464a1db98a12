/* Quadrature with positive weights that sum to 1, and no point on the boundary. */
#pragma once

#include "base/affine.h"
#include "base/kernel.h"

enum {
  MAX_GAUSS = 16,
  MAX_RULE_DEGREE = 22,
  MAX_RULE = (MAX_RULE_DEGREE / 2 + 1) * (MAX_RULE_DEGREE / 2 + 1)
};

/* On the interval from 0 to 1; exact to degree 2 count - 1. */
typedef struct {
  int count;
  double point[MAX_GAUSS], weight[MAX_GAUSS];
} line_rule;
void gauss_rule(line_rule *rule, int count);

/* On the reference triangle; exact to a degree of at most MAX_RULE_DEGREE. */
typedef struct {
  int count;
  vec2 point[MAX_RULE];
  double weight[MAX_RULE];
} area_rule;
void triangle_rule(area_rule *rule, int degree);

/* The points of the rule of degree 2p. */
KERNEL int rule_size(int p) { return p < 4 ? 3 << (p - 1) : (p + 1) * (p + 1); }

/* The Legendre polynomials of degree 0 to `degree` at x in [-1, 1]. */
void legendre(int degree, double x, double *values);
