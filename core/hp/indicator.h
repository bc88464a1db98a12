/* The indicator of a leaf: the energy that one more degree would add there (after Bank and Weiser).
 *
 * Its local problem has all modes up to degree p + 1, and holds the vertices. The load of an edge's mode is
 * the residual of both leaves, once their inner modes are eliminated, and each takes a share by its
 * coefficients. */
#pragma once

#include "hp/load.h"

/* Writes the squared indicators of u, which is the function of the system's solution x for that load. */
strata_status measure_indicators(const hp_system *system, const hp_load *load, const double *x,
                                 const hp_function *u, double *squared, strata_error *error);
