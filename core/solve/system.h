/* The linear system A u = b on the leaves. A is never assembled. Vectors have an entry for every node, and
 * rows are kept for Dirichlet nodes too: their residuals are the fluxes. */
#pragma once

#include "solve/parts.h"

typedef struct {
  const space *space;
  partition cut;
  int_list outer; /* the pairs with a leaf, and a Dirichlet node or a boundary rule */
  int known_pairs;
} linear_system;

void system_free(linear_system *system);

/* Follows the mesh, once `cut` has. */
strata_status system_update(linear_system *system);

/* b += the load */
strata_status system_load(const linear_system *system, double *b, strata_error *error);

/* y += A x */
void system_apply(const linear_system *system, const double *x, double *y);

/* The same for the leaves of some pairs only. */
void system_apply_on(const space *s, const int_list *pairs, const double *x, double *y);
