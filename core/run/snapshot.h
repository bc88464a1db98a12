/* The mesh and the arrays of one phase. */
#pragma once

#include "run/view.h"

enum { SNAPSHOT_GRAIN = 8192 };

struct strata_snapshot {
  int degree, point_count, cell_count;
  double *points;
  int *cells, *source_cells;
  array_list arrays;
};

/* A snapshot in the making. */
typedef struct {
  const strata_run *run;
  int threads;
  phase_view view;
  strata_snapshot *out;
  int_list leaves; /* of the phase: the snapshot's cells */
  int *node_roots; /* for each node, a start triangle that it is in */
} exposure;

strata_status add_array(const exposure *e, const char *name, strata_place place, strata_type type,
                        int components, void *values_pointer);

/* The arrays that say where a node or a triangle comes from. */
typedef struct {
  double *coefficient;
  int *level, *generation, *birth_phase;
} lineage_arrays;

/* Fills them, once the snapshot has its leaves. From the tree it also sets the roots of the red nodes. */
void trace_tree(const exposure *e, const lineage_arrays *arrays);
void trace_forest(const exposure *e, const lineage_arrays *arrays);

/* carried.c: a column of the start mesh's rows at a node, and the domain's arrays. */
double inherited_value(const exposure *e, int node, int column);
strata_status carry_input_arrays(const exposure *e);

/* `flux`, once the snapshot has its cells. */
strata_status add_flux(const exposure *e);
