/* The mesh and the arrays of one phase. */
#pragma once

#include "run/run.h"

struct strata_snapshot {
  int degree, point_count, cell_count;
  double *points;
  int *cells, *source_cells;
  array_list arrays;
};

/* A snapshot in the making. */
typedef struct {
  const strata_run *run;
  const space *space;
  const phase *phase;
  strata_snapshot *out;
  int_list leaves; /* of the phase: the snapshot's cells */
  int *node_roots; /* for each node, a start triangle that it is in */
} exposure;

strata_status add_array(const exposure *e, const char *name, strata_place place, strata_type type,
                        int components, void *values_pointer);

/* `flux`, once the snapshot has its cells. */
strata_status add_flux(const exposure *e);
