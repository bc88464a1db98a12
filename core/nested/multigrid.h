/* The V-cycle (thesis, section 3.2): red relaxation on the way down; red, then local black, on the way up.
 *
 * One vector serves throughout. A node holds its residual until the way up reaches its level, and its
 * correction from then on. Red relaxation leaves no residual at the red nodes, so restriction has nothing to
 * add; and it overwrites what prolongation would put there. The changes of basis thus fold into A_rr^-1 A_rb.
 */
#pragma once

#include "nested/levels.h"
#include "nested/start_cycle.h"
#include "nested/stencils.h"

typedef struct {
  double sum, diagonal;
} vertex_row;

/* The caller sets the first; the rest starts as zeros. */
typedef struct {
  const element_cache *elements;
  level_table levels;
  stencil_table stencils;
  start_cycle start;     /* empty unless the start mesh is large */
  LIST(vertex_row) rows; /* zero for free vertices, but while a level collects them */
} multigrid;

void multigrid_free(multigrid *mg);

/* Follows the tree, once the elements and the partition have. */
strata_status multigrid_update(multigrid *mg, const uint8_t *fixed, const partition *cut);

/* One V-cycle from a zero guess: turns a residual into a correction. `coarse` solves on the start mesh, or
 * for its linear functions. */
strata_status v_cycle(multigrid *mg, cholesky *coarse, double *z);
