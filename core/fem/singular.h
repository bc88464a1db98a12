/* Vertices of the start mesh at which u can grow like r^lambda, with lambda < 1. */
#pragma once

#include "base/kernel.h"
#include "base/vec2.h"

/* Such a vertex, as a corner of each start triangle that has it. */
typedef struct {
  int root, corner;
  double exponent, factor;
} singular_corner;
typedef LIST(singular_corner) singular_list;

/* With this one, all the generations that double precision allows would not halve the error. */
#define LEAST_EXPONENT 0.01

/* The factor on the squared indicator of a leaf at such a vertex. Each further generation there gains
 * 2^-lambda of the one before, not 2^-p. And a local problem, which holds the black nodes, finds a smaller
 * part of a gain there than elsewhere: the first factor is fitted to r^lambda at corners and cross points
 * with lambda from 0.1 to 2/3. */
static inline double singular_factor(int p, double exponent) {
  return smaller(1 + p * p / 25.0, 1.7) * (1 - exp2(-p)) / (1 - exp2(-larger(exponent, LEAST_EXPONENT)));
}
