/* Sums over the leaves of a tree. */
#pragma once

#include "nested/cache.h"

double integral_on_tree(const element_cache *cache, const double *u);

/* The part of a(u, u) that the weight near point sources takes off. */
double energy_near_sources(const element_cache *cache, const double *u);

/* The energy norm of rounding u: eps sqrt(sum of a_ii u_i^2). */
double rounding_on_tree(const element_cache *cache, const double *u);
