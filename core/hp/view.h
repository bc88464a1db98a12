/* The nodal view of a function of the system's space. */
#pragma once

#include "fem/nodal_view.h"
#include "hp/system.h"

/* All zeros to begin with. It points into itself. */
typedef struct {
  const hp_system *system;
  bool current; /* the caller clears it when the function changes */
  hierarchy mesh;
  discretization d;
  leaf_mesh leaves;
  linear_operator a;
  coupling coupling;
  byte_list fixed;
  double_list u;
} raised_view;

strata_status raise_view(raised_view *raised, const hp_system *system, const hp_function *u, solver *sv,
                         nodal_view *view, strata_error *error);
void raised_free(raised_view *raised);
