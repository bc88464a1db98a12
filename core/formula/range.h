/* Whether a program is constant on a triangle, by interval arithmetic.
 *
 * A sum of affine functions keeps its values at the corners, so x - y < 0 is decided exactly. A result counts
 * as constant only if that is proved: `if(x < 0, 1, y)` is where x < 0, but sin(x)^2 + cos(x)^2 is nowhere.
 */
#pragma once

#include "formula/program.h"

typedef struct {
  double least, most; /* infinite if nothing is known, or if the value may be NaN */
  bool affine;
  double corner[LANES]; /* its values at the three corners */
} range;

/* The supplier's points 0 to 2 are the corners. `registers` has room for the program's. */
bool program_is_constant(const program *code, supplier supply, const void *context, range *registers);
