/* Right-hand sides of the condensed system. */
#pragma once

#include "hp/system.h"

typedef struct {
  int leaf, degree; /* 0 if it is no leaf */
  ptrdiff_t place;
} loaded_cell;

/* All zeros is an empty one. */
typedef struct {
  /* At the space's places, in the elements' order, and carried through their elimination. Where a condition
   * holds, the inner modes have their values instead. */
  double_list of_leaf;
  double_list b;
  double_list oscillation;   /* for each leaf: the source's terms of fem/oscillation.h */
  LIST(loaded_cell) of_cell; /* for each cell, if the next mesh can take over the loads */
} hp_load;

void hp_load_free(hp_load *load);

/* Each replaces what `load` held: by the problem's own, or by a functional's values for the shapes. In the
 * first a leaf that has the same degree as before keeps its load. */
strata_status integrate_load(hp_load *load, const hp_system *system, strata_error *error);
strata_status condense_load(hp_load *load, const hp_system *system, const hp_function *functional);
