/* The condensed system S x = b for the vertices and the edges' modes. S is never assembled. */
#pragma once

#include "hp/elements.h"
#include "hp/function.h"
#include "hp/given.h"

typedef struct {
  hp_space space;
  hp_elements elements;
  given_values given;
  null_space null_space; /* of the vertices */
} hp_system;

void system_free(hp_system *system);

/* Once the conditions are imposed. It has no cycle as yet. */
strata_status system_operator(hp_system *system, linear_operator *a);

/* The whole function, for the loads at the space's places. Where a constant is free, its mean is zero. */
strata_status recover_function(const hp_system *system, const double *x, const double *loads, hp_function *f);

/* a_T(f - c, f - c) */
double energy_on_leaf(const hp_system *system, const hp_function *f, int leaf, double c);

/* The integrals of f and of 1 over one leaf. */
vec2 integrate_on_leaf(const hp_space *space, const hp_function *f, int leaf);
