/* A snapshot in the making: what the files that add its arrays share. */
#pragma once

#include "result/run.h"

enum { SNAPSHOT_GRAIN = 8192 };

struct strata_snapshot {
  int degree, point_count, cell_count;
  double *points;
  int *cells, *source_cells;
  array_list arrays;
  const strata_array *scalars, *vectors;
};

typedef struct {
  const strata_run *run;
  const phase *phase;
  weak_form form; /* the run's, at the phase's time */
  int threads;
  hierarchy raised; /* under hp: the run's, with the nodes of the phase's highest degree */
  double *raised_u;
  const double *u;    /* at the nodes; of a system, each field in turn */
  leaf_mesh leaves;   /* of the phase: the snapshot's cells, and their nodes its first points */
  int_list originals; /* for each further point, the node that it is a copy of */
  int *node_roots;    /* for each node, a start triangle that it is in */
  strata_snapshot *out;
} snapshot_builder;

static inline int fields_of(const snapshot_builder *b) { return max_int(1, (int)b->phase->fields.count); }

/* Adds an array of zeros, and points `*values_pointer` at them. */
static inline strata_status add_array(const snapshot_builder *b, const char *name, strata_place place,
                                      strata_type type, int components, void *values_pointer) {
  return arrays_add(&b->out->arrays, (strata_array){name, place, type, components, NULL},
                    place == STRATA_ON_POINTS ? b->out->point_count : b->out->cell_count, values_pointer);
}
