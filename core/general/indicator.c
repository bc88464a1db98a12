#include "general/indicator.h"

enum { NEEDS_RESIDUAL = NEEDS_DEGREE_1 | NEEDS_EQUATION, NEEDS_PAIRS = NEEDS_RESIDUAL | NEEDS_BISECTION };

static const indicator_kind KINDS[] = {
    {"hierarchical", NULL, IN_ENERGY, 0},
    {"sewell_exact", sewell_exact, IN_MAXIMUM, NEEDS_DEGREE_1 | NEEDS_EXACT | NEEDS_CURVATURE},
    {"sewell_approximate", sewell_approximate, IN_MAXIMUM, NEEDS_DEGREE_1},
    {"bank_sherman", bank_sherman, IN_ENERGY, NEEDS_RESIDUAL},
    {"bank_weiser", bank_weiser, IN_ENERGY, NEEDS_RESIDUAL},
    {"dirichlet_1_max", dirichlet_1, IN_MAXIMUM, NEEDS_PAIRS},
    {"dirichlet_1_energy", dirichlet_1, IN_ENERGY, NEEDS_PAIRS},
    {"dirichlet_5_max", dirichlet_5, IN_MAXIMUM, NEEDS_PAIRS},
    {"dirichlet_5_energy", dirichlet_5, IN_ENERGY, NEEDS_PAIRS},
    {"true_max", true_error, IN_MAXIMUM, NEEDS_EXACT},
    {"true_energy", true_error, IN_ENERGY, NEEDS_EXACT},
    {"storti", storti, IN_LP, NEEDS_DEGREE_1},
    {"formula", NULL, IN_ENERGY, NEEDS_DENSITY}};

const indicator_kind *indicator_at(int index) {
  return index >= 0 && index < COUNT_OF(KINDS) ? &KINDS[index] : NULL;
}
