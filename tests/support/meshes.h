/* Reading a snapshot's triangles. */
#pragma once

#include "base/affine.h"
#include "support/runs.h"

strata_snapshot *snapshot_of(const strata_run *run, int phase);

static inline const void *values_of(const strata_snapshot *snapshot, const char *name) {
  assert_non_null(strata_snapshot_find(snapshot, name));
  return strata_snapshot_find(snapshot, name)->values;
}
static inline const double *reals(const strata_snapshot *snapshot, const char *name) {
  return values_of(snapshot, name);
}
static inline const int *integers(const strata_snapshot *snapshot, const char *name) {
  return values_of(snapshot, name);
}

vec2 point_at(const strata_snapshot *snapshot, int node);
int node_in(const strata_snapshot *snapshot, int cell, int i);
affine_map cell_map(const strata_snapshot *snapshot, int cell);
vec2 centre_of(const strata_snapshot *snapshot, int cell);

/* The first at that place, or -1. */
int node_at(const strata_snapshot *snapshot, vec2 point);
int cell_with_centre(const strata_snapshot *snapshot, vec2 centre);

/* In degrees. */
typedef struct {
  double least, most;
} angle_range;
angle_range angles_of(const strata_snapshot *snapshot);
